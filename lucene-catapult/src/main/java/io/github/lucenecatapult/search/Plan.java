package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Label;
import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.filter.SegmentPlan;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.registry.EdgeTable;
import io.github.lucenecatapult.registry.LinkRows;
import io.github.lucenecatapult.segments.LinkedGraph;
import io.github.lucenecatapult.segments.SearchableField;
import io.github.lucenecatapult.segments.Segments;
import io.github.lucenecatapult.segments.ShiftedGraph;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How a search gets to all of its matches: by walking some graphs, and scanning what they leave
 * out. Once an index's links are ready, that is usually one graph and no scan.
 */
record Plan(List<Route> routes, List<Scan> scans, @Nullable EdgeTable edges) {

  /**
   * A graph to walk: that of the linked segments, of one segment, or of one label in a segment.
   *
   * @param segment the one segment, unless the graph is a {@link LinkedGraph}
   * @param matches about how many it would take to scan the route's segments instead
   */
  record Route(Graph graph, int segment, int matches, @Nullable String label) {
    boolean covers(int other) {
      return graph instanceof LinkedGraph linked ? linked.hasSegment(other) : other == segment;
    }
  }

  /** A segment's matches, or only some of its ordinals. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Scan(int segment, int count, int @Nullable [] some) {
    static Scan of(Scope scope, int segment) {
      return new Scan(segment, scope.leaf(segment).matches().count(), null);
    }
  }

  static Plan scanning(Scope scope) {
    List<Scan> scans = new ArrayList<>();
    for (int segment = 0; segment < scope.segments.count(); segment++) {
      scans.add(Scan.of(scope, segment));
    }
    return new Plan(List.of(), scans, null);
  }

  /** Takes the graph of the segments that are linked, if any are. */
  static Plan choose(
      Scope scope, @Nullable LinkedGraph linked, @Nullable EdgeTable edges, int width, int k)
      throws IOException {
    Segments segments = scope.segments;
    SegmentPlan[] own = new SegmentPlan[segments.count()];
    int linkedCount = 0;
    int linkedMatches = 0;
    boolean labels = false;
    for (int segment = 0; segment < own.length; segment++) {
      own[segment] =
          segments.field(segment).planner().choose(scope.leaf(segment).matches(), width, k);
      labels |= own[segment].kind() == SegmentPlan.Kind.LABEL_WALK;
      if (linked != null && linked.hasSegment(segment)) {
        linkedCount++;
        linkedMatches += scope.leaf(segment).matches().count();
      }
    }
    Plan plan = new Plan(new ArrayList<>(), new ArrayList<>(), edges);
    Route joint =
        linked != null
                && linkedCount > 1
                && !labels
                && new Planner(
                        linked.size(), Math.max(linked.ownDegree(), LinkRows.WIDTH), List.of())
                    .prefersWalk(linkedMatches, width, k)
            ? new Route(linked, -1, linkedMatches, null)
            : null;
    if (joint != null) {
      plan.routes.add(joint);
    }
    for (int segment = 0; segment < own.length; segment++) {
      if ((joint == null || !joint.covers(segment)) && scope.leaf(segment).matches().count() > 0) {
        plan.add(scope, segment, own[segment]);
      }
    }
    return plan;
  }

  private void add(Scope scope, int segment, SegmentPlan own) {
    int matches = scope.leaf(segment).matches().count();
    switch (own.kind()) {
      case SCAN -> scans.add(Scan.of(scope, segment));
      case GRAPH_WALK -> {
        SearchableField.OwnGraph graph = scope.segments.field(segment).graph();
        Graph cursor = Objects.requireNonNull(graph).cursors().get();
        routes.add(
            new Route(ShiftedGraph.of(cursor, scope.segments, segment), segment, matches, null));
      }
      case LABEL_WALK -> {
        for (Label label : own.labels()) {
          Graph graph = ShiftedGraph.of(label.graph(), scope.segments, segment);
          routes.add(new Route(graph, segment, matches, label.name()));
        }
        if (own.rest().length > 0) {
          scans.add(new Scan(segment, own.rest().length, own.rest()));
        }
      }
    }
  }

  /** This plan, with a scan of the route's segments in place of all other work in them. */
  Plan scanningInstead(Route route, Scope scope) {
    Plan plan = new Plan(new ArrayList<>(routes), new ArrayList<>(scans), edges);
    for (Scan whole : scanning(scope).scans) {
      if (route.covers(whole.segment)) {
        plan.routes.removeIf(other -> other.covers(whole.segment));
        plan.scans.removeIf(other -> other.segment == whole.segment);
        plan.scans.add(whole);
      }
    }
    return plan;
  }

  Plan withoutScans() {
    return new Plan(routes, List.of(), edges);
  }

  /** The graph to walk for a route. Learned edges are no part of a label's. */
  Graph withEdges(Route route, Scope scope) {
    return edges == null || route.label != null
        ? route.graph
        : new LearnedGraph(route.graph, edges, scope.length());
  }

  /** The only route, if there is nothing else to do. */
  @Nullable Route soleRoute() {
    return routes.size() == 1 && scans.isEmpty() ? routes.getFirst() : null;
  }

  SegmentPlan.Kind kind() {
    SegmentPlan.Kind kind = routes.isEmpty() ? SegmentPlan.Kind.SCAN : SegmentPlan.Kind.GRAPH_WALK;
    for (Route route : routes) {
      kind = route.label == null ? kind : SegmentPlan.Kind.LABEL_WALK;
    }
    return kind;
  }

  int maxDegree() {
    int degree = 0;
    for (Route route : routes) {
      degree = Math.max(degree, route.graph.maxDegree());
    }
    return edges == null ? degree : degree + EdgeTable.MAX_EDGES;
  }

  boolean isNearDuplicate(int node) throws IOException {
    for (int i = 0; i < routes.size(); i++) {
      Graph graph = routes.get(i).graph;
      if (graph.hasNearDuplicates() && graph.isNearDuplicate(node)) {
        return true;
      }
    }
    return false;
  }
}
