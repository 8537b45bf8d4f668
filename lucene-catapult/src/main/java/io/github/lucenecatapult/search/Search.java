package io.github.lucenecatapult.search;

import io.github.lucenecatapult.budget.BufferPool;
import io.github.lucenecatapult.effort.Way;
import io.github.lucenecatapult.entries.Entry;
import io.github.lucenecatapult.entries.Nearby;
import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.VisitedSet;
import io.github.lucenecatapult.search.Pass.Verdict;
import io.github.lucenecatapult.util.Ranked;
import io.github.lucenecatapult.view.CodeDistances;
import io.github.lucenecatapult.view.PreparedQuery;
import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.search.KnnCollector;
import org.jspecify.annotations.Nullable;

/**
 * Gives a collector the accepted documents that are nearest to a target. Its steps are {@link
 * #plan}, then either {@link #replay}, or {@link #enter} and {@link #finish}; and {@link #found}
 * and {@link #ranking} tell the result. It serves one thread, which holds pooled buffers until it
 * is closed.
 */
public final class Search implements AutoCloseable {
  /** A search whose entry points have been scored. The beam has them until it goes on. */
  public record Entered(Pass pass, Beam beam) {}

  /**
   * How the hits were found.
   *
   * @param gaveUpWalking whether a scan took over from a walk
   * @param wasNarrowed whether less than the full effort was enough
   */
  public record Outcome(Plan plan, boolean gaveUpWalking, boolean wasNarrowed) {
    public Way way() {
      return gaveUpWalking ? Way.SCAN : plan.way();
    }
  }

  private final Scope scope;
  private final Scratch scratch;
  private final PreparedQuery query;
  private final Hits hits;
  private final Scan scan;
  private final Rerank rerank;
  private final StopRule stop;
  private final Traversal traversal;

  /** Refuses a target that the field cannot score. */
  public Search(
      Scope scope, Target target, KnnCollector collector, Steering steering, BufferPool buffers) {
    this.scope = scope;
    scratch = Scratch.acquire(buffers);
    query = scratch.query(scope.view().metric());
    try {
      target.setOn(query, scope.view().segment(0).name());
    } catch (IllegalArgumentException e) {
      scratch.close();
      throw e;
    }
    hits = new Hits(scope, target, collector, steering.hasSoftLimit(), scratch);
    scan = new Scan(scope, hits, scratch);
    rerank = new Rerank(new CodeDistances(scope.view(), query, scratch.batches), hits, scratch);
    stop = new StopRule(scope, hits, steering.patience());
    traversal = new Traversal(scope, hits, rerank, stop, scratch);
  }

  public PreparedQuery query() {
    return query;
  }

  /** A buffer for looking up entries. */
  public Nearby nearby() {
    return scratch.nearby;
  }

  /** Whether the collector wants the best k, whatever that costs. Ask before it has any. */
  public boolean isForTopK() {
    return hits.isForTopK();
  }

  /** Whether the visit limit, a timeout or the collector's patience has ended the search. */
  public boolean isStopped() {
    return hits.isStopped();
  }

  /** The cheapest plan, if a walk needs this width. */
  public Plan plan(int width) throws IOException {
    return scan.isAllNeeded() || !query.rotate()
        ? Plan.scanning(scope)
        : Plan.choose(scope, width, hits.k());
  }

  /** Scores an earlier answer's hits again, and tells whether they answer this search too. */
  public boolean replay(Entry entry) throws IOException {
    float within = hits.distance(Found.ROUNDING * entry.floor);
    int[] nodes = new int[entry.ranked.length];
    int count = 0;
    for (; count < nodes.length && Ranked.distance(entry.ranked[count]) <= within; count++) {
      nodes[count] = Ranked.node(entry.ranked[count]);
    }
    if (count >= hits.allowance()) {
      return false;
    }
    hits.prefetch(nodes, Math.min(count, hits.k()));
    for (int i = 0;
        i < count
            && Ranked.distance(entry.ranked[i]) <= hits.distance(Found.ROUNDING * hits.floor());
        i++) {
      if (scope.get(nodes[i]) && hits.isOpen(nodes[i])) {
        hits.score(nodes[i], 0);
      }
    }
    // The caller has proved that the earlier search saw the same vectors. So if the score to beat
    // is
    // now as high as it was then, that search passed over nothing that this one wants.
    return hits.floor() >= Found.ROUNDING * entry.floor;
  }

  /**
   * Scores the entry points, for a plan at this width.
   *
   * @param ranksDeleted whether the {@link #ranking} is wanted, which also needs the deleted
   *     matches
   */
  public Entered enter(Plan plan, int width, int[] entryPoints, boolean ranksDeleted)
      throws IOException {
    hits.setRanksDeleted(ranksDeleted);
    rerank.setWidth(width);
    boolean exact =
        plan.routes().isEmpty()
            ? scan.isBestExact() || !query.rotate()
            : scope.view().metric().dimension() <= Scan.MAX_EXACT_DIMENSION
                || !stop.leavesRoomFor(entryPoints.length, plan);
    Pass pass = Pass.first(plan, width, hits.k(), exact);
    traversal.enter(pass, entryPoints);
    return new Entered(pass, scratch.search.beam());
  }

  /** Goes on from the entry points, pass by pass, until the collector has its hits. */
  public Outcome finish(Entered entered, Effort effort) throws IOException {
    Pass first = entered.pass;
    Traversal.Result result = traversal.complete(first, effort);
    boolean narrowed = effort.isNarrowed() && result.verdict() == Verdict.SETTLED;
    while (result.verdict() != Verdict.SETTLED
        && !hits.isStopped()
        && !result.pass().plan().routes().isEmpty()) {
      Pass next = result.pass().next(result.verdict(), first.width(), scope.length());
      if ((long) next.width() * next.plan().maxDegree() / 2 > scope.count()) {
        scanAll();
        return new Outcome(first.plan(), true, false);
      }
      traversal.enter(next, traversal.beamNodes(null));
      result = traversal.complete(next, Effort.full(next.width()));
    }
    boolean gaveUp = result.pass().plan().routes().size() < first.plan().routes().size();
    return new Outcome(first.plan(), gaveUp, narrowed);
  }

  /** Collects any hits that the search has missed, by going through all matches. */
  public void scanAll() throws IOException {
    scan.collect(Plan.scanning(scope).scans(), rerank);
  }

  /** The nearest nodes of the last pass. */
  public Beam beam() {
    return scratch.search.beam();
  }

  public Found found() {
    return scratch.hits.select(hits.floor(), scope::get);
  }

  /**
   * The hits and the runners-up, for an entry; null if the hits are too few or too many. Deleted
   * matches are among them, so that the entry is right for a reader that still sees those. Nothing
   * can be collected after this.
   */
  public Entry.@Nullable Answer ranking(Seen seen) {
    Found best = scratch.hits.select(hits.floor(), node -> true);
    int pool = Pass.poolSize(hits.k());
    if (!(best.floor() >= 0) || Math.max(best.nodes().length, pool) > Entry.MAX_NODES / 4) {
      return null;
    }
    Beam beam = scratch.search.beam();
    long[] ranked = new long[best.nodes().length + Math.min(beam.size(), 3 * pool)];
    VisitedSet isHit = scratch.collected;
    isHit.reset(scope.length());
    int count = 0;
    int live = 0;
    for (int node : best.nodes()) {
      isHit.add(node);
      live += scope.get(node) ? 1 : 0;
      ranked[count] = Ranked.of(hits.distance(best.scores()[count]), node);
      count++;
    }
    // An estimate must not put a runner-up among the hits.
    float behind = Math.nextUp(hits.distance(Found.ROUNDING * best.floor()));
    for (int i = 0; i < beam.size() && live < pool && count < ranked.length; i++) {
      if (!isHit.contains(beam.node(i)) && scope.matches(beam.node(i))) {
        live += scope.get(beam.node(i)) ? 1 : 0;
        ranked[count++] =
            Ranked.of(Math.max(behind, rerank.absolute(beam.distance(i))), beam.node(i));
      }
    }
    Arrays.sort(ranked, 0, count);
    return new Entry.Answer(Arrays.copyOf(ranked, count), best.floor(), seen);
  }

  /** The vectors that have been scored, on codes and exactly. */
  public long scored() {
    return hits.scored();
  }

  /** The nodes whose neighbors have been read. */
  public long expansions() {
    return stop.expansions();
  }

  @Override
  public void close() {
    scratch.close();
  }
}
