package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Model;
import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.filter.Accepted;
import io.github.lucenecatapult.knn.Precedent.Judgement;
import io.github.lucenecatapult.memory.Counters;
import io.github.lucenecatapult.memory.Counters.Count;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.search.Effort;
import io.github.lucenecatapult.search.Plan;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.search.Search;
import io.github.lucenecatapult.search.Steering;
import io.github.lucenecatapult.search.Target;
import io.github.lucenecatapult.view.Segment;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.KnnCollector;
import org.jspecify.annotations.Nullable;

/**
 * One query, in one segment or in all of an index's.
 *
 * @param reader that of the index; null for a segment that is searched alone
 * @param accepted the documents of each segment that may be hits
 */
public record KnnSearch(
    List<Segment> segments,
    @Nullable DirectoryReader reader,
    List<Accepted> accepted,
    Options options,
    Steering steering) {

  /** Gives the collector the accepted documents that are nearest to the target. Null if none is. */
  public @Nullable Report run(Target target, KnnCollector collector) throws IOException {
    Registry registry = Registry.shared();
    int k = collector.k();
    // A seeded search is usually the second visit of one query, which is learned from once.
    Registry.Home home =
        options.mode() == Options.Mode.OFF || steering.isSeeded()
            ? Registry.Home.none(segments)
            : registry.homeOf(
                segments, reader, options.learning(), options.mode() == Options.Mode.NEIGHBORHOOD);
    try (Scope scope = new Scope(home.view(), accepted);
        Search search =
            new Search(scope, target, collector, steering, registry.indexes().buffers())) {
      if (scope.count() == 0 || k == 0 || search.isStopped()) {
        return null;
      }

      // Plan. The model knows only searches for the best k; any other keeps its first width.
      boolean isTopK = search.isForTopK() && steering.patience() == null;
      Widths widths =
          Widths.of(
              options.goal(), k, scope, isTopK ? home.knowledge().advice() : Model.Advice.NONE);
      Plan plan = search.plan(widths.of(Way.WALK));
      int width = widths.of(plan.way());

      // Replay an exact repeat. Or else launch, judge the effort by the catapults, and search.
      Catapults catapults = Catapults.of(home, scope, search, options, k, width);
      boolean learns = catapults != null && options.learning();
      Catapults.Start start = Catapults.Start.COLD;
      Judgement judgement = new Judgement(Effort.full(width), null);
      Search.Outcome outcome = null;
      if (catapults == null || !catapults.replay()) {
        start = catapults == null ? start : catapults.start(plan);
        int[] entryPoints =
            steering.isSeeded() ? steering.seeds(segments.getFirst()) : start.entryPoints();
        Search.Entered entered = search.enter(plan, width, entryPoints, learns);
        if (isTopK && start.precedent() != null) {
          judgement = start.precedent().judge(entered, widths, learns);
        }
        outcome = search.finish(entered, judgement.effort());
      }

      // Learn, unless the search was cut short. The entry is all that this thread writes.
      Memory memory = home.memory();
      if (memory != null && options.learning() && !search.isStopped()) {
        if (isTopK && memory.follows(home.view().numbering())) {
          Way way =
              outcome == null ? Way.REPLAY : outcome.wasNarrowed() ? Way.NARROWED : outcome.way();
          new Observer(registry, memory, scope, target, widths, width)
              .observe(search, way, start, judgement);
        }
        if (catapults != null && outcome != null) {
          catapults.learn(outcome);
        }
        registry.maintainer().wake();
      }
      count(search, outcome, catapults != null, outcome == null || start.entryPoints().length > 0);
      return new Report(outcome, search.scored());
    }
  }

  private void count(
      Search search, Search.@Nullable Outcome outcome, boolean lookedUp, boolean usedCatapults) {
    Counters counters = segments.getFirst().counters();
    counters.add(
        switch (outcome == null ? Way.REPLAY : outcome.way()) {
          case REPLAY -> Count.REPLAYS;
          case WALK, WALKS -> Count.GRAPH_WALKS;
          case LABEL_WALK -> Count.LABEL_WALKS;
          default -> Count.SCANS;
        },
        1);
    counters.add(Count.NARROWED, outcome != null && outcome.wasNarrowed() ? 1 : 0);
    counters.add(Count.VECTORS_SCORED, search.scored());
    counters.add(Count.NODES_EXPANDED, search.expansions());
    counters.add(Count.LOOKUPS, lookedUp ? 1 : 0);
    counters.add(Count.CATAPULT_HITS, usedCatapults ? 1 : 0);
  }
}
