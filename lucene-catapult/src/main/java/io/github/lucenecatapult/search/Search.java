package io.github.lucenecatapult.search;

import io.github.lucenecatapult.registry.Counters;
import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.IndexView;
import io.github.lucenecatapult.registry.RecallModel;
import io.github.lucenecatapult.search.Report.Way;
import io.github.lucenecatapult.segments.LinkedGraph;
import io.github.lucenecatapult.segments.PreparedQuery;
import io.github.lucenecatapult.segments.SearchableField;
import java.io.IOException;
import org.apache.lucene.search.KnnCollector;
import org.jspecify.annotations.Nullable;

/** One query's life, in one segment or in all of an index's. */
public final class Search {
  private final Scope scope;
  private final SearchOptions options;
  private final Steering steering;
  private final PreparedQuery query;
  private final Hits hits;
  private final Scratch scratch;
  private final Counters counters;
  private final @Nullable Memory memory;

  /** Whether it is a plain search for the best k, which may be measured and may teach edges. */
  private final boolean isOrdinary;

  private final Width width;
  private final Catapults catapults;

  private Search(
      Scope scope,
      SearchOptions options,
      Steering steering,
      PreparedQuery query,
      Hits hits,
      Scratch scratch)
      throws IOException {
    this.scope = scope;
    this.options = options;
    this.steering = steering;
    this.query = query;
    this.hits = hits;
    this.scratch = scratch;
    counters = scope.segments.field(0).memory().counters();
    memory = Memory.of(scope, options);
    isOrdinary = hits.isUnbounded() && !steering.isSeeded() && steering.patience() == null;
    width = Width.choose(options.goal(), hits.k(), scope, isOrdinary ? memory : null);
    if (memory == null) {
      catapults = Catapults.NONE;
    } else if (options.mode() == SearchOptions.Mode.BEST_HIT) {
      catapults = new BestHitCatapults(memory, query, hits);
    } else {
      catapults = new NeighborhoodCatapults(memory, query, hits, width, scratch);
    }
  }

  /** Gives the collector the accepted documents that are nearest to the target. */
  public static Report run(
      Scope scope, SearchOptions options, Target target, KnnCollector collector)
      throws IOException {
    return run(scope, options, Steering.NONE, target, collector);
  }

  static Report run(
      Scope scope, SearchOptions options, Steering steering, Target target, KnnCollector collector)
      throws IOException {
    SearchableField field = scope.segments.field(0);
    try (Scratch scratch = Scratch.acquire(field.memory().registry())) {
      PreparedQuery query = scratch.query(field.metric());
      target.setOn(query, field.name());
      if (scope.count() == 0 || collector.k() == 0 || collector.earlyTerminated()) {
        return Report.of(Way.NONE, 0);
      }
      Hits hits = new Hits(scope, target, collector, steering.hasSoftLimit(), scratch);
      Search search = new Search(scope, options, steering, query, hits, scratch);
      Report report = search.search();
      search.count(report);
      scope.giveBack();
      return report;
    }
  }

  private Report search() throws IOException {
    if (!steering.isSeeded() && catapults.replay()) {
      return Report.of(Way.REPLAY, hits.scored());
    }
    int k = hits.k();
    if (scope.count() <= Math.max(2L * k + 1, SearchOptions.poolSize(k)) || !query.rotate()) {
      hits.scoreAll(Plan.scanning(scope).scans());
      return Report.of(Way.SCAN, hits.scored());
    }
    Plan plan = plan(width.value());
    scratch.entryPoints.size = 0;
    steering.addSeeds(scope.segments.field(0), scratch.entryPoints);
    catapults.launch(plan.kind(), scratch.entryPoints);

    // A seeded search is usually the second visit of one query, which is judged and learned once.
    Catapults judge = steering.isSeeded() ? Catapults.NONE : catapults;
    Traversal.Outcome outcome = traverse(plan, width.value(), judge);
    Traversal.Outcome last = hits.isStopped() ? outcome : measure(outcome, judge);
    if (!hits.isStopped()) {
      judge.learn(last);
    }
    return Report.of(plan, outcome.gaveUpWalking(), hits.scored());
  }

  private Plan plan(int width) throws IOException {
    FieldMemory tables = edgeMemory();
    return Plan.choose(
        scope, linkedGraph(), tables == null ? null : tables.edges(), width, hits.k());
  }

  /** Mode OFF has no view of the index, and so never depends on how far its links have got. */
  private @Nullable LinkedGraph linkedGraph() {
    IndexView view = scope.segments.view();
    return view != null && scope.segments.count() > 1 && view.offersLinks(options.learning())
        ? LinkedGraph.of(scope.segments, view.index().links().ready(view))
        : null;
  }

  /** The paper's mode keeps to the paper, which has no learned edges. */
  private @Nullable FieldMemory edgeMemory() {
    return memory != null && options.mode() == SearchOptions.Mode.NEIGHBORHOOD
        ? memory.tables()
        : null;
  }

  /** Walks or scans from the entry points, reranks, and learns the edges that the walk lacked. */
  private Traversal.Outcome traverse(Plan plan, int width, Catapults judge) throws IOException {
    Traversal.Outcome outcome =
        new Traversal(scope, query, hits, width, steering, scratch)
            .run(plan, scratch.entryPoints, judge);
    counters.nodesExpanded.add(outcome.expansions());
    boolean teaches =
        memory != null && memory.learns() && this.width.value() >= EdgeLearner.MIN_WIDTH;
    FieldMemory tables = teaches ? edgeMemory() : null;
    if (tables != null && isOrdinary && !scope.isFiltered() && outcome.effort().isFull()) {
      new EdgeLearner(tables, hits, outcome.beam()).learn();
    }
    return outcome;
  }

  /** Books how the search went, and audits a sample. Returns what there is to learn from. */
  private Traversal.Outcome measure(Traversal.Outcome outcome, Catapults judge) throws IOException {
    RecallModel model = width.model();
    if (model != null && outcome.effort().isFull()) {
      HitList kept = hits.kept();
      model.observe(width.value(), kept.depths, kept.size, hits.floor());
    }
    judge.review(outcome.effort());
    if (model == null || !(options.goal() instanceof Goal.Recall goal)) {
      return outcome;
    }
    counters.expect(model.recall(width.value()), goal.target());
    return model.takeAuditTurn(width.value(), goal.precision())
        ? new Audit(hits, this::searchOn).run(model, width.value())
        : outcome;
  }

  private Traversal.Outcome searchOn(int width, boolean scanning) throws IOException {
    scratch.entryPoints.setTo(scratch.search.beam());
    return traverse(scanning ? Plan.scanning(scope) : plan(width), width, Catapults.NONE);
  }

  private void count(Report report) {
    switch (report.way()) {
      case REPLAY -> counters.replays.increment();
      case GRAPH_WALK -> counters.graphWalks.increment();
      case LABEL_WALK -> counters.labelWalks.increment();
      default -> counters.scans.increment();
    }
    counters.vectorsScored.add(report.vectorsScored());
    if (memory != null && !steering.isSeeded()) {
      counters.lookups.increment();
      counters.catapultHits.add(catapults.wereUsed() ? 1 : 0);
    }
  }
}
