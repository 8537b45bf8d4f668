package io.github.lucenecatapult.search;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.lucenecatapult.filter.Label;
import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.filter.Plan;
import io.github.lucenecatapult.registry.Counters;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.HnswQueueSaturationCollector;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** One query in one segment: replay it, or plan, launch, traverse, and learn. */
public final class SegmentSearch {
  /** Fewer matches than this are scanned in less time than a catapult could save. */
  private static final int MIN_MATCHES_TO_LEARN = 256;

  private final SearchableField field;
  private final KnnCollector collector;
  private final KnnVectorValues values;
  private final Matches matches;
  private final SearchOptions options;
  private final KnnSearchStrategy.@Nullable Seeded seeded;
  private final @Nullable Runnable patience;

  /** Reads the options from the collector's strategy, looking through a seeded one. */
  public SegmentSearch(
      SearchableField field,
      KnnCollector collector,
      AcceptDocs acceptDocs,
      int maxDoc,
      Function<@Nullable KnnSearchStrategy, SearchOptions> optionsOf)
      throws IOException {
    this.field = field;
    this.collector = collector;
    this.values = field.exact().borrow();
    this.matches = new Matches(acceptDocs, values, maxDoc);
    KnnSearchStrategy strategy = collector.getSearchStrategy();
    seeded = strategy instanceof KnnSearchStrategy.Seeded outermost ? outermost : null;
    while (strategy instanceof KnnSearchStrategy.Seeded wrapper) {
      strategy = wrapper.originalStrategy();
    }
    options = optionsOf.apply(strategy);
    if (strategy instanceof KnnSearchStrategy.Patience) {
      patience = strategy::nextVectorsBlock;
    } else {
      // Lucene only wires patience into its own strategy.
      patience =
          collector instanceof HnswQueueSaturationCollector patient ? patient::nextCandidate : null;
    }
  }

  public void run(float[] target) throws IOException {
    FloatVectorValues vectors = (FloatVectorValues) values;
    try (Scratch scratch = Scratch.acquire()) {
      PreparedQuery query = scratch.query(field.quantizer().metric());
      query.set(field.name(), target);
      VectorSimilarityFunction similarity = query.metric().similarity();
      run(query, ordinal -> similarity.compare(target, vectors.vectorValue(ordinal)), scratch);
    }
  }

  public void run(byte[] target) throws IOException {
    ByteVectorValues vectors = (ByteVectorValues) values;
    try (Scratch scratch = Scratch.acquire()) {
      PreparedQuery query = scratch.query(field.quantizer().metric());
      query.set(field.name(), target);
      VectorSimilarityFunction similarity = query.metric().similarity();
      run(query, ordinal -> similarity.compare(target, vectors.vectorValue(ordinal)), scratch);
    }
  }

  private void run(PreparedQuery query, Hits.Scorer scorer, Scratch scratch) throws IOException {
    if (matches.count() == 0 || collector.k() == 0 || collector.earlyTerminated()) {
      return;
    }
    Hits.Exact exact = new Hits.Exact(field.exact(), values, scorer, query.metric());
    Hits hits = new Hits(collector, matches, exact, options.floor(), scratch);
    Catapults catapults = catapults(query, hits, scratch);
    Counters counters = field.memory().counters();
    if (seeded == null && catapults.replay()) {
      counters.replays.increment();
      report("replay of the same query", List.of(), hits);
    } else if (matches.count() / 2 <= collector.k() || !query.prepare(field.quantizer())) {
      Traversal.scanExactly(hits, matches.ordinals(), scratch.batch);
      counters.scans.increment();
      report("scan", List.of(), hits);
    } else {
      traverse(query, hits, catapults, scratch, counters);
    }
    field.exact().giveBack(values);
    counters.vectorsScored.add(hits.scored());
    // A seeded search is usually the second visit of one query, which is counted and learned once.
    if (catapults != Catapults.NONE && seeded == null) {
      counters.lookups.increment();
      counters.catapultHits.add(catapults.wereUsed() ? 1 : 0);
    }
  }

  private Catapults catapults(PreparedQuery query, Hits hits, Scratch scratch) throws IOException {
    if (field.graph() == null || matches.count() < MIN_MATCHES_TO_LEARN) {
      return Catapults.NONE;
    }
    return switch (options.mode()) {
      case OFF -> Catapults.NONE;
      case BEST_HIT -> new BestHitCatapults(field.memory(), query, hits);
      case NEIGHBORHOOD -> new NeighborhoodCatapults(field.memory(), query, hits, options, scratch);
    };
  }

  private void traverse(
      PreparedQuery query, Hits hits, Catapults catapults, Scratch scratch, Counters counters)
      throws IOException {
    int width = options.width(collector.k(), matches.isFiltered());
    Plan plan = field.planner().choose(matches, width, collector.k());
    Estimates estimates = new Estimates(field, query, hits, width, scratch);
    Traversal traversal = new Traversal(hits, estimates, width, scratch, patience);
    OrdinalList entryPoints = scratch.entryPoints;
    entryPoints.size = 0;
    addSeeds(entryPoints);
    Catapults judge = Catapults.NONE;
    if (plan.labels().size() <= 1) {
      catapults.launch(plan.kind(), entryPoints);
      judge = seeded == null ? catapults : judge;
    }

    switch (plan.kind()) {
      case SCAN -> traversal.scan(entryPoints, judge);
      case GRAPH_WALK ->
          traversal.walk(Objects.requireNonNull(field.graph()).get(), entryPoints, judge);
      case LABEL_WALK -> {
        for (Label label : plan.labels()) {
          if (!traversal.hasScanned()) {
            traversal.walk(label.graph(), entryPoints, judge);
            entryPoints.size = 0;
          }
        }
        if (plan.rest().length > 0 && !traversal.hasScanned()) {
          estimates.sieve(Ordinals.of(plan.rest()));
        }
      }
    }

    boolean scanned = plan.kind() == Plan.Kind.SCAN || traversal.hasScanned();
    if (options.learning() && seeded == null && !hits.isStopped()) {
      boolean passedOverDeleted = scanned && matches.hasOnlyDeletions();
      catapults.learn(passedOverDeleted ? null : scratch.search.beam(), traversal.wasThorough());
    }
    counters.nodesExpanded.add(traversal.expansions());
    if (scanned) {
      counters.scans.increment();
      report(plan.kind() == Plan.Kind.SCAN ? "scan" : "walk, finished by a scan", List.of(), hits);
    } else if (plan.kind() == Plan.Kind.LABEL_WALK) {
      counters.labelWalks.increment();
      report("label walk", plan.labels(), hits);
    } else {
      counters.graphWalks.increment();
      report("graph walk", List.of(), hits);
    }
  }

  private void addSeeds(OrdinalList entryPoints) throws IOException {
    if (seeded == null) {
      return;
    }
    DocIdSetIterator seeds = seeded.entryPoints();
    for (int left = seeded.numberOfEntryPoints(); left > 0; left--) {
      int ordinal = seeds.nextDoc();
      if (ordinal == NO_MORE_DOCS) {
        return;
      }
      if (ordinal < 0 || ordinal >= matches.length()) {
        throw new IllegalArgumentException(
            "field \"%s\": the seed %s is not one of the segment's %s ordinals"
                .formatted(field.name(), ordinal, matches.length()));
      }
      entryPoints.add(ordinal);
    }
  }

  private void report(String plan, List<Label> labels, Hits hits) {
    if (options.planListener() != null) {
      String names =
          labels.isEmpty()
              ? ""
              : labels.stream().map(Label::name).collect(Collectors.joining(", ", " in [", "]"));
      options.planListener().accept(plan + names + ", " + hits.scored() + " vectors scored");
    }
  }
}
