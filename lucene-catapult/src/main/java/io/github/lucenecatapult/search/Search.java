package io.github.lucenecatapult.search;

import io.github.lucenecatapult.registry.Counters;
import io.github.lucenecatapult.registry.IndexView;
import io.github.lucenecatapult.search.Report.Way;
import io.github.lucenecatapult.segments.LinkedGraph;
import io.github.lucenecatapult.segments.PreparedQuery;
import io.github.lucenecatapult.segments.SearchableField;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.KnnCollector;
import org.jspecify.annotations.Nullable;

/** One query's life, in one segment or in all of an index's. */
public final class Search {
  private final Scope scope;
  private final SearchOptions options;
  private final Steering steering;

  /** Any of the segments, for what they all have in common. */
  private final SearchableField field;

  public Search(Scope scope, SearchOptions options) {
    this(scope, options, Steering.NONE);
  }

  Search(Scope scope, SearchOptions options, Steering steering) {
    this.scope = scope;
    this.options = options;
    this.steering = steering;
    this.field = scope.segments.field(0);
  }

  /** Gives the collector the accepted documents that are nearest to the target. */
  public Report run(Target target, KnnCollector collector) throws IOException {
    try (Scratch scratch = Scratch.acquire(field.memory().registry())) {
      PreparedQuery query = scratch.query(field.metric());
      target.setOn(query, field.name());
      if (scope.count() == 0 || collector.k() == 0 || collector.earlyTerminated()) {
        return Report.of(Way.NONE, 0);
      }
      Hits hits = new Hits(scope, target, collector, steering.hasSoftLimit(), scratch);
      Catapults catapults = Catapults.of(scope, query, hits, options, scratch);
      Report report = search(query, hits, catapults, scratch);
      count(report, catapults);
      scope.giveBack();
      return report;
    }
  }

  private Report search(PreparedQuery query, Hits hits, Catapults catapults, Scratch scratch)
      throws IOException {
    if (!steering.isSeeded() && catapults.replay()) {
      return Report.of(Way.REPLAY, hits.scored());
    }
    int k = hits.k();
    if (scope.count() <= Math.max(2L * k + 1, SearchOptions.poolSize(k)) || !query.rotate()) {
      hits.scoreAll(Plan.scanning(scope).scans());
      return Report.of(Way.SCAN, hits.scored());
    }

    int width = options.width(k, scope.isFiltered());
    Plan plan = Plan.choose(scope, linkedGraph(), width, k);

    NodeList entryPoints = scratch.entryPoints;
    entryPoints.size = 0;
    steering.addSeeds(field, entryPoints);
    catapults.launch(plan.kind(), entryPoints);

    // A seeded search is usually the second visit of one query, which is judged and learned once.
    Catapults judge = steering.isSeeded() ? Catapults.NONE : catapults;
    Traversal.Outcome outcome =
        new Traversal(scope, query, hits, width, steering, scratch).run(plan, entryPoints, judge);

    if (!hits.isStopped()) {
      judge.learn(outcome);
    }
    field.memory().counters().nodesExpanded.add(outcome.expansions());
    return report(plan, outcome, hits);
  }

  /** Mode OFF has no view of the index, and so never depends on how far its links have got. */
  private @Nullable LinkedGraph linkedGraph() {
    IndexView view = scope.segments.view();
    return view != null && scope.segments.count() > 1 && view.offersLinks(options.learning())
        ? LinkedGraph.of(scope.segments, view.index().links().ready(view))
        : null;
  }

  private static Report report(Plan plan, Traversal.Outcome outcome, Hits hits) {
    if (plan.routes().isEmpty() || outcome.gaveUpWalking()) {
      return Report.of(plan.routes().isEmpty() ? Way.SCAN : Way.WALK_THEN_SCAN, hits.scored());
    }
    List<String> labels = new ArrayList<>(0);
    for (Plan.Route route : plan.routes()) {
      if (route.label() != null && !labels.contains(route.label())) {
        labels.add(route.label());
      }
    }
    Way way = labels.isEmpty() ? Way.GRAPH_WALK : Way.LABEL_WALK;
    return new Report(way, labels, plan.routes().size(), hits.scored());
  }

  private void count(Report report, Catapults catapults) {
    Counters counters = field.memory().counters();
    switch (report.way()) {
      case REPLAY -> counters.replays.increment();
      case GRAPH_WALK -> counters.graphWalks.increment();
      case LABEL_WALK -> counters.labelWalks.increment();
      default -> counters.scans.increment();
    }
    counters.vectorsScored.add(report.vectorsScored());
    if (catapults != Catapults.NONE && !steering.isSeeded()) {
      counters.lookups.increment();
      counters.catapultHits.add(catapults.wereUsed() ? 1 : 0);
    }
  }
}
