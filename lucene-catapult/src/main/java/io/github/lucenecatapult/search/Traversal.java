package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.BeamSearch;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.graph.Horizon;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Walks or scans on codes until the rerank is settled. When it is not, the search escalates and
 * keeps what it has: to a wider beam, to a walk on exact distances where codes are too coarse, and
 * to a scan once that is the cheaper way on.
 */
final class Traversal {
  private static final int WIDENING = 4;

  /** An easy query may end its walk at the width divided by this. */
  private static final float HASTE = 1.5f;

  /** A walk may spend this part of a scan's cost before its prospects are judged. */
  private static final int TRIAL_DIVISOR = 5;

  /** Fetching a row and sifting it takes about as long as scoring this many vectors. */
  private static final int EXPANSION_WORK = 2;

  /** Below this many expansions a segment is not judged unable to contribute. */
  private static final int MIN_EXPANSIONS = 8;

  /** A beam that spans less than this share of its distance sees one crowd, from outside. */
  private static final float FLAT_SPAN = 0.01f;

  private enum Stop {
    NONE,
    /** By the collector. */
    TERMINATED,
    /** The visit limit leaves room only for exact scoring. */
    NEAR_LIMIT,
    SCAN_IS_CHEAPER,
    /** Other segments have better hits than any in sight. */
    OUTCLASSED
  }

  private final Hits hits;
  private final Matches matches;
  private final Estimates estimates;
  private final Scratch scratch;
  private final BeamSearch search;
  private final @Nullable Runnable patience;
  private final int k;
  private final int full;
  private final float sharedReach;

  private Stop stop = Stop.NONE;
  private int width;
  private int capacity;
  private boolean exact;
  private long reserve;
  private long workBefore;
  private long expansions;

  /** The matches that this walk has expanded. */
  private int passed;

  private boolean scanned;
  private boolean thorough = true;

  /** Calls {@code patience}, if any, after each step, with the step's node collected. */
  Traversal(
      Hits hits, Estimates estimates, int fullWidth, Scratch scratch, @Nullable Runnable patience) {
    this.hits = hits;
    this.matches = hits.matches;
    this.estimates = estimates;
    this.scratch = scratch;
    this.search = scratch.search;
    this.patience = patience;
    this.k = hits.k();
    this.full = fullWidth;
    this.sharedReach = hits.sharedReach();
  }

  long expansions() {
    return expansions;
  }

  /** Whether all the matches were scanned in the end. */
  boolean hasScanned() {
    return scanned;
  }

  /** Whether the full effort was spent. */
  boolean wasThorough() {
    return thorough;
  }

  /** Walks from the entry points and the medoid, at the effort that the catapults call for. */
  void walk(Graph graph, OrdinalList entryPoints, Catapults catapults) throws IOException {
    entryPoints.add(graph.medoid());
    reserve = 2L * k + (long) BeamSearch.MAX_STRIDE * graph.maxDegree();
    workBefore = work();
    width = full;
    capacity = Math.max(full, SearchOptions.poolSize(k));
    exact = hits.allowance() <= reserve + entryPoints.size;
    Estimates.Verdict verdict = walkOnce(graph, entryPoints, catapults);
    while (!concludes(verdict)) {
      escalate(verdict);
      if (stop == Stop.SCAN_IS_CHEAPER || (long) width * graph.maxDegree() / 2 > matches.count()) {
        scanned = thorough = true;
        sieve(matches.ordinals(), matches.count());
        return;
      }
      restartFromBeam(entryPoints, graph);
      verdict = walkOnce(graph, entryPoints, Catapults.NONE);
    }
  }

  /** Tells whether the search is over after a walk, which it finishes if it gave way to a scan. */
  private boolean concludes(Estimates.Verdict verdict) throws IOException {
    if (stop == Stop.SCAN_IS_CHEAPER && !exact) {
      finishScan();
      return true;
    }
    thorough &= stop != Stop.OUTCLASSED;
    return hits.isStopped() || (verdict == Estimates.Verdict.SETTLED && stop != Stop.NEAR_LIMIT);
  }

  /** Makes the next walk exact, or else wider. */
  private void escalate(Estimates.Verdict verdict) {
    if (!exact && (verdict == Estimates.Verdict.TOO_COARSE || stop == Stop.NEAR_LIMIT)) {
      // Vectors that codes cannot rank are about equally far, which a walk also finds hard.
      exact = true;
      thorough = true;
      width = (int) Math.min(matches.length(), Math.max(width, 2L * full));
    } else {
      width = (int) Math.min(matches.length(), (long) WIDENING * capacity);
    }
    capacity = Math.max(capacity, width);
  }

  private void restartFromBeam(OrdinalList entryPoints, Graph graph) {
    Beam beam = search.beam();
    entryPoints.size = 0;
    for (int i = 0; i < beam.size(); i++) {
      entryPoints.add(beam.node(i));
    }
    entryPoints.add(graph.medoid());
  }

  private Estimates.Verdict walkOnce(Graph graph, OrdinalList entryPoints, Catapults judge)
      throws IOException {
    stop = Stop.NONE;
    passed = 0;
    return exact ? walkExactly(graph, entryPoints) : walkOnCodes(graph, entryPoints, judge);
  }

  private Estimates.Verdict walkOnCodes(Graph graph, OrdinalList entryPoints, Catapults judge)
      throws IOException {
    // A wider walk is for a collector that wants more than the nearest k.
    boolean first = width == full;
    int room = first ? Math.max(capacity, Horizon.STRETCH * width) : capacity;
    search.start(matches.length(), room, estimates, countable(), graph);
    if (first && matches.isFiltered()) {
      search.thinSteppingStones();
    }
    search.enter(entryPoints.ordinals, entryPoints.size);
    width = judge.effort(search.beam(), width);
    thorough = width >= full;
    search.walk(graph, width, k, first ? horizon() : null, this::proceedOnCodes);
    return stop == Stop.SCAN_IS_CHEAPER
        ? Estimates.Verdict.TOO_NARROW
        : estimates.rerank(search.beam(), graph);
  }

  private Horizon horizon() {
    // A filter's matches may lie in several far clusters, and the nearest need not be found first.
    float haste = matches.isFiltered() ? 1 : HASTE;
    return new Horizon(width, k, SearchOptions.poolSize(k), estimates.least(), haste);
  }

  private Estimates.Verdict walkExactly(Graph graph, OrdinalList entryPoints) throws IOException {
    // The beam rounds its distances, so they are taken relative to one near them.
    float reach = hits.reach();
    float origin = Float.isFinite(reach) ? reach : 0;
    search.start(
        matches.length(),
        capacity,
        (ordinals, count, out) -> {
          for (int i = 0; i < count; i++) {
            out[i] =
                hits.allowance() > 0
                    ? hits.distance(hits.score(ordinals[i], Hits.DEEP)) - origin
                    : Float.POSITIVE_INFINITY;
          }
        },
        countable(),
        null);
    search.enter(entryPoints.ordinals, entryPoints.size);
    search.walk(graph, width, k, null, (node, distance) -> proceed(node));
    Beam beam = search.beam();
    float wanted = hits.reach() - origin;
    boolean settled =
        stop == Stop.NONE
            && Float.isFinite(wanted)
            && beam.isFull()
            && beam.distance(beam.size() - 1) >= wanted - 1e-4f * Math.abs(wanted)
            && !isAdrift(beam, origin);
    return settled ? Estimates.Verdict.SETTLED : Estimates.Verdict.TOO_NARROW;
  }

  /**
   * Whether the query lies far outside a large crowd. Its hits are then at the crowd's rim, where
   * few edges lead, and they turn up late. The walk is widened for as long as they do.
   */
  private boolean isAdrift(Beam beam, float origin) {
    float span = beam.distance(beam.size() - 1) - beam.distance(0);
    if (span > FLAT_SPAN * Math.abs(origin)) {
      return false;
    }
    for (int i = 0; i < Math.min(k, beam.size()); i++) {
      if (beam.depth(i) > Math.max(k, width / 4)) {
        return true;
      }
    }
    return false;
  }

  private @Nullable Matches countable() {
    return matches.isEverything() ? null : matches;
  }

  private boolean proceedOnCodes(int node, float distance) throws IOException {
    if (hits.allowance() <= reserve) {
      stop = Stop.NEAR_LIMIT;
      return false;
    }
    if (distance > sharedReach && isOutclassed()) {
      stop = Stop.OUTCLASSED;
      return false;
    }
    if (patience != null && hits.isOpen(node)) {
      hits.score(node, Hits.DEEP);
    }
    return proceed(node);
  }

  private boolean proceed(int node) {
    expansions++;
    if (patience != null) {
      patience.run();
    }
    if (hits.isStopped()) {
      stop = Stop.TERMINATED;
    } else if (!matches.isEverything() && isScanCheaper(node)) {
      stop = Stop.SCAN_IS_CHEAPER;
    }
    return stop == Stop.NONE;
  }

  /**
   * Half the width is expanded, and its nearest node falls short of the other segments' hits by
   * more than the whole beam spans. A smaller lead is often made up late, when a walk finds a new
   * region.
   */
  private boolean isOutclassed() throws IOException {
    Beam beam = search.beam();
    float span = beam.distance(beam.size() - 1) - beam.distance(0);
    return beam.countedBeforeCursor() >= Math.max(MIN_EXPANSIONS, width / 2)
        && !estimates.mayBeWithin(sharedReach + span, beam.node(0), beam.distance(0));
  }

  /** Projects the walk's cost from the matches it has got past, which exposes a far filter. */
  private boolean isScanCheaper(int node) {
    Beam beam = search.beam();
    passed += matches.get(node) ? 1 : 0;
    long spent = (work() - workBefore) * Planner.WALK_COST;
    long toGo = spent * (Planner.matchesToExpand(width, k) - passed) / (passed + 1);
    // A cheap trial says little, as a walk passes no match while it is still approaching.
    return spent > matches.count() / TRIAL_DIVISOR
        && beam.size() > 4 * (beam.countedBeforeCursor() + 1) + SearchOptions.poolSize(k) + width
        && (toGo > matches.count() || spent > 2L * matches.count());
  }

  /** In vectors scored. */
  private long work() {
    return hits.scored() + EXPANSION_WORK * expansions;
  }

  /** Scores the entry points and, unless they are known to be enough, all the matches. */
  void scan(OrdinalList entryPoints, Catapults catapults) throws IOException {
    capacity = Math.max(SearchOptions.poolSize(k), full / 2);
    search.start(matches.length(), capacity, estimates, countable(), null);
    reserve = capacity;
    if (hits.allowance() > entryPoints.size + reserve) {
      search.enter(entryPoints.ordinals, entryPoints.size);
      if (catapults.effort(search.beam(), full) == 0
          && estimates.rerank(search.beam(), null) == Estimates.Verdict.SETTLED) {
        thorough = false;
        return;
      }
    }
    finishScan();
  }

  private void finishScan() throws IOException {
    scanned = thorough = true;
    Ordinals ordinals = matches.ordinals();
    if (matches.count() <= SearchOptions.poolSize(k)
        || hits.allowance() <= matches.count() + reserve) {
      scanExactly(hits, ordinals, scratch.batch);
      return;
    }
    for (int count; !hits.isStopped() && (count = ordinals.next(scratch.batch)) > 0; ) {
      search.sweep(scratch.batch, count);
    }
    if (estimates.rerank(search.beam(), null) != Estimates.Verdict.SETTLED) {
      sieve(matches.ordinals(), matches.count());
    }
  }

  private void sieve(Ordinals ordinals, int count) throws IOException {
    if (hits.allowance() > 2L * count) {
      estimates.sieve(ordinals);
    } else {
      scanExactly(hits, ordinals, scratch.batch);
    }
  }

  /** Scans at full precision, for when codes would save nothing. */
  static void scanExactly(Hits hits, Ordinals ordinals, int[] batch) throws IOException {
    for (int count; !hits.isStopped() && (count = ordinals.next(batch)) > 0; ) {
      for (int i = 0; i < count && hits.allowance() > 0; i++) {
        if (!hits.isCollected(batch[i])) {
          hits.score(batch[i], Hits.DEEP);
        }
      }
    }
  }
}
