package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.BeamSearch;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.graph.Horizon;
import io.github.lucenecatapult.search.Pass.Verdict;
import io.github.lucenecatapult.search.Plan.Route;
import io.github.lucenecatapult.view.LinkedGraph;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Carries a {@link Pass} out: fills one beam by walking and scanning, and reranks it. */
final class Traversal {
  /** An easy query may end its walk at the width divided by this. */
  private static final float SHORTENING = 1.5f;

  /**
   * How a pass went.
   *
   * @param pass with scans in the place of the walks that were given up
   */
  record Result(Pass pass, Verdict verdict) {}

  private final Scope scope;
  private final Hits hits;
  private final Scan scan;
  private final Rerank rerank;
  private final StopRule stop;
  private final Scratch scratch;
  private final BeamSearch search;
  private final int k;

  Traversal(Scope scope, Hits hits, Rerank rerank, StopRule stop, Scratch scratch) {
    this.scope = scope;
    this.hits = hits;
    this.scan = new Scan(scope, hits, scratch);
    this.rerank = rerank;
    this.stop = stop;
    this.scratch = scratch;
    this.search = scratch.search;
    this.k = hits.k();
  }

  /** Begins a pass by scoring its entry points. */
  void enter(Pass pass, int[] entryPoints) throws IOException {
    rerank.begin(pass);
    start(search, pass, pass.plan().soleRoute(), entryPoints);
  }

  /** Walks and scans on from the entry points, and collects the hits. */
  Result complete(Pass planned, Effort effort) throws IOException {
    Plan plan = planned.plan();
    for (Route route : planned.plan().routes()) {
      if (plan.routes().contains(route) && !walk(planned, route, effort)) {
        plan = plan.scanningInstead(route, scope);
      }
    }
    Pass pass = planned.by(plan);
    boolean walked = plan.routes().size() == planned.plan().routes().size();
    boolean swept = sweep(pass, walked ? effort : Effort.full(pass.width()));
    Verdict verdict =
        pass.isExact() ? rerank.judgeExact(search.beam(), pass) : rerank.run(search.beam(), plan);
    if (stop.isNearLimit() && !pass.isExact()) {
      verdict = Verdict.TOO_COARSE;
    }
    if (verdict != Verdict.SETTLED || !swept) {
      scan.collect(plan.scans(), pass.isExact() && scan.isBestExact() ? null : rerank);
    }
    return new Result(pass, verdict);
  }

  /** Begins a beam with the entry points, and with the medoid if it is to walk a route. */
  private void start(BeamSearch beam, Pass pass, @Nullable Route route, int[] entryPoints)
      throws IOException {
    beam.start(scope.length(), pass.capacity(), rerank.distances(), scope.accepted(), null);
    if (pass.isFirst() && scope.isFiltered()) {
      beam.thinSteppingStones(scope.matching());
    }
    int[] nodes = Arrays.copyOf(entryPoints, entryPoints.length + (route == null ? 0 : 1));
    if (route != null) {
      nodes[entryPoints.length] = route.graph().medoid();
    }
    if (route != null || stop.leavesRoomFor(nodes.length, pass.plan())) {
      beam.enter(nodes, nodes.length);
    }
  }

  /** The nodes of the beam that are in a graph, or all of them. */
  int[] beamNodes(@Nullable Graph graph) throws IOException {
    Beam beam = search.beam();
    int[] nodes = new int[beam.size()];
    int count = 0;
    for (int i = 0; i < beam.size(); i++) {
      nodes[count] = beam.node(i);
      count += graph == null || graph.contains(beam.node(i)) ? 1 : 0;
    }
    return Arrays.copyOf(nodes, count);
  }

  /**
   * Walks in the search's own beam if there is nothing else to do. Otherwise the route gets one to
   * itself, or nodes from elsewhere could fill it before it has approached the query.
   *
   * @return false if the walk was given up, as a scan is cheaper
   */
  private boolean walk(Pass pass, Route route, Effort effort) throws IOException {
    BeamSearch beam = pass.plan().soleRoute() == null ? scratch.sideSearch : search;
    if (beam != search) {
      start(beam, pass, route, beamNodes(route.graph()));
    }
    boolean spared = route.graph() instanceof LinkedGraph || effort.spares(route.segment());
    int width = spared ? effort.width() : pass.width();
    stop.begin(pass, route, beam.beam(), width);
    boolean finished = beam.walk(route.graph(), width, k, horizon(pass, width), stop);
    if (finished && effort.isNarrowed() && route.graph() instanceof LinkedGraph linked) {
      walkUnseen(beam, linked, pass, effort);
    }
    if (beam != search) {
      search.absorb(beam);
    }
    return !stop.prefersScan();
  }

  /**
   * Follows the links into the segments that the earlier query has not seen. Their share is that of
   * all vectors or, if it turns out to be larger, that of the best k.
   */
  private void walkUnseen(BeamSearch beam, LinkedGraph linked, Pass pass, Effort effort)
      throws IOException {
    float share = linked.keepOnly(segment -> !effort.spares(segment)) / (float) linked.size();
    for (int width = 0; share > 0; share = Math.max(share, unseenShare(beam.beam(), effort))) {
      int wider = Math.max(k, (int) (pass.width() * Math.min(1, Effort.UNSEEN_WEIGHT * share)));
      if (wider <= width || !beam.walk(linked, wider, k, null, stop)) {
        break;
      }
      width = wider;
    }
    linked.keepOnly(segment -> true);
  }

  private float unseenShare(Beam beam, Effort effort) {
    int unseen = 0;
    for (int i = 0; i < Math.min(k, beam.size()); i++) {
      unseen += effort.spares(scope.view().segmentOf(beam.node(i))) ? 0 : 1;
    }
    return unseen / (float) k;
  }

  private @Nullable Horizon horizon(Pass pass, int width) {
    // A filter's matches may lie in several far clusters, and the nearest need not be found first.
    float shortening = scope.isFiltered() ? 1 : SHORTENING;
    return pass.isFirst()
        ? new Horizon(width, k, Pass.poolSize(k), rerank.least(), shortening)
        : null;
  }

  /** Offers the beam the nodes of the plan's scans, and tells whether it could. */
  private boolean sweep(Pass pass, Effort effort) throws IOException {
    long count = 0;
    for (Plan.Range range : pass.plan().scans()) {
      count += range.count();
    }
    if (count > 0 && (pass.isExact() || hits.allowance() <= count + pass.capacity())) {
      return false;
    }
    for (Plan.Range range : pass.plan().scans()) {
      if (effort.width() > 0 || !effort.spares(range.segment())) {
        scan.sweep(range, search);
      }
    }
    return true;
  }
}
