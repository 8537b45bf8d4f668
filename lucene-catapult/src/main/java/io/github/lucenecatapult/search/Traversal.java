package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.BeamSearch;
import io.github.lucenecatapult.graph.Distances;
import io.github.lucenecatapult.graph.Horizon;
import io.github.lucenecatapult.search.Plan.Route;
import io.github.lucenecatapult.search.Rerank.Verdict;
import io.github.lucenecatapult.segments.CodeDistances;
import io.github.lucenecatapult.segments.LinkedGraph;
import io.github.lucenecatapult.segments.PreparedQuery;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries a plan out: fills one beam by walking and scanning, and reranks it. Almost always one
 * such {@link Pass} settles the search. If not, the next starts from what the last one found.
 */
final class Traversal {
  /** An easy query may end its walk at the width divided by this. */
  private static final float SHORTENING = 1.5f;

  /** So few coordinates take less to read than a code, and neighbors are too near for it. */
  private static final int MAX_EXACT_DIMENSION = 8;

  /**
   * What there is to learn from.
   *
   * @param beam the nearest nodes, by their codes
   * @param showsDeleted whether the beam also holds the deleted nodes that were passed over
   * @param effort that of the last pass
   */
  record Outcome(
      Beam beam, boolean showsDeleted, Effort effort, boolean gaveUpWalking, long expansions) {}

  private final Scope scope;
  private final Hits hits;
  private final CodeDistances codes;
  private final Rerank rerank;
  private final StopRule stop;
  private final Scratch scratch;
  private final BeamSearch search;
  private final int fullWidth;
  private final int k;

  Traversal(
      Scope scope, PreparedQuery query, Hits hits, int width, Steering steering, Scratch scratch) {
    this.scope = scope;
    this.hits = hits;
    this.codes = new CodeDistances(scope.segments, query, scratch.batches);
    this.rerank = new Rerank(codes, hits, width, scratch);
    this.stop = new StopRule(scope, hits, steering.patience());
    this.scratch = scratch;
    this.search = scratch.search;
    this.fullWidth = width;
    this.k = hits.k();
  }

  Outcome run(Plan chosen, NodeList entryPoints, Catapults judge) throws IOException {
    Plan plan = chosen;
    boolean exact =
        scope.segments.field(0).metric().dimension() <= MAX_EXACT_DIMENSION
            || !stop.leavesRoomFor(entryPoints.size, plan);
    Pass pass = Pass.first(plan, fullWidth, k, exact);
    while (true) {
      Distances distances = pass.isExact() ? rerank.exactDistances() : rerank.codeDistances();
      start(search, plan, plan.soleRoute(), pass, distances, entryPoints);
      Effort effort =
          pass.isFirst() ? judge.effort(search.beam(), pass.width()) : Effort.full(pass.width());

      for (Route route : plan.routes()) {
        if (plan.routes().contains(route) && !walk(plan, route, pass, effort, distances)) {
          plan = plan.scanningInstead(route, scope);
          effort = Effort.full(pass.width());
        }
      }
      boolean swept = sweep(plan, pass, effort);
      Verdict verdict =
          pass.isExact() ? rerank.judgeExact(search.beam(), pass) : rerank.run(search.beam(), plan);
      verdict = stop.isNearLimit() && !pass.isExact() ? Verdict.TOO_COARSE : verdict;

      if (verdict != Verdict.SETTLED || !swept) {
        rerank.scanWithoutBeam(plan.scans());
        effort = Effort.full(pass.width());
      }
      if (verdict == Verdict.SETTLED || hits.isStopped() || plan.routes().isEmpty()) {
        boolean showsDeleted = plan.scans().isEmpty() || (swept && verdict == Verdict.SETTLED);
        return outcome(showsDeleted, effort, plan.routes().size() < chosen.routes().size());
      }
      plan = plan.withoutScans();
      pass = pass.next(verdict, fullWidth, scope.length());
      if ((long) pass.width() * plan.maxDegree() / 2 > scope.count()) {
        rerank.scanWithoutBeam(Plan.scanning(scope).scans());
        return outcome(false, Effort.full(pass.width()), true);
      }
      entryPoints.setTo(search.beam());
    }
  }

  private Outcome outcome(boolean showsDeleted, Effort effort, boolean gaveUpWalking) {
    return new Outcome(search.beam(), showsDeleted, effort, gaveUpWalking, stop.expansions());
  }

  /** Begins a beam with the entry points, and with the medoid if it is to walk a route. */
  private void start(
      BeamSearch beam,
      Plan plan,
      @Nullable Route route,
      Pass pass,
      Distances distances,
      NodeList entryPoints)
      throws IOException {

    beam.start(scope.length(), pass.capacity(), distances, scope.accepted(), null);
    if (pass.isFirst() && scope.isFiltered()) {
      beam.thinSteppingStones(scope.matching());
    }
    if (route != null) {
      entryPoints.add(route.graph().medoid());
    }
    if (route != null || stop.leavesRoomFor(entryPoints.size, plan)) {
      beam.enter(entryPoints.nodes, entryPoints.size);
    }
  }

  /**
   * Walks in the search's own beam if there is nothing else to do. Otherwise the route gets one to
   * itself, or nodes from elsewhere could fill it before it has approached the query.
   *
   * @return false if the walk was given up, as a scan is cheaper
   */
  private boolean walk(Plan plan, Route route, Pass pass, Effort effort, Distances distances)
      throws IOException {
    BeamSearch beam = search;
    boolean hasCatapults = true;
    if (plan.soleRoute() == null) {
      beam = scratch.sideSearch;
      scratch.routeEntryPoints.setTo(search.beam(), route.graph());
      hasCatapults = scratch.routeEntryPoints.size > 0;
      start(beam, plan, route, pass, distances, scratch.routeEntryPoints);
    }
    int width = effort.width();
    if (!(route.graph() instanceof LinkedGraph)
        && scope.segments.isNewerThan(route.segment(), effort.clock())) {
      width = hasCatapults ? Math.max(width, effort.newerWidth()) : pass.width();
    }

    stop.begin(plan, route, pass, beam.beam(), width);
    boolean finished =
        beam.walk(plan.withEdges(route, scope), width, k, horizon(pass, width), stop);
    if (finished && !effort.isFull() && route.graph() instanceof LinkedGraph linked) {
      if (linked.keepNewerThan(effort.clock())) {
        beam.walk(linked, effort.newerWidth(), k, null, stop);
      }
      linked.keepAll();
    }

    if (beam != search) {
      search.absorb(beam);
    }
    return !stop.prefersScan();
  }

  private @Nullable Horizon horizon(Pass pass, int width) {
    // A filter's matches may lie in several far clusters, and the nearest need not be found first.
    float shortening = scope.isFiltered() ? 1 : SHORTENING;
    return pass.isFirst()
        ? new Horizon(width, k, SearchOptions.poolSize(k), codes.least(), shortening)
        : null;
  }

  /** Offers the beam the nodes of the plan's scans, and tells whether it could. */
  private boolean sweep(Plan plan, Pass pass, Effort effort) throws IOException {
    List<Plan.Scan> scans = plan.scans();
    long count = 0;
    for (Plan.Scan scan : scans) {
      count += scan.count();
    }
    if (count > 0 && (pass.isExact() || hits.allowance() <= count + pass.capacity())) {
      return false;
    }
    for (Plan.Scan scan : scans) {
      if (effort.width() > 0 || scope.segments.isNewerThan(scan.segment(), effort.clock())) {
        Ordinals nodes = scope.nodes(scan);
        for (int size; !hits.isStopped() && (size = nodes.next(scratch.batch)) > 0; ) {
          search.sweep(scratch.batch, size);
        }
      }
    }
    return true;
  }
}
