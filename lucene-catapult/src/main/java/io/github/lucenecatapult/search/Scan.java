package io.github.lucenecatapult.search;

import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.graph.BeamSearch;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Goes through the matches that a plan does not walk to. */
final class Scan {
  /** So few coordinates take less to read than a code, and neighbors are too near for it. */
  static final int MAX_EXACT_DIMENSION = 8;

  /** Scoring so many coordinates in all takes no longer than preparing a query for codes. */
  private static final int MAX_EXACT_COORDINATES = 1 << 14;

  private interface Sink {
    void take(int[] nodes, int count) throws IOException;
  }

  private final Scope scope;
  private final Hits hits;
  private final Scratch scratch;

  Scan(Scope scope, Hits hits, Scratch scratch) {
    this.scope = scope;
    this.hits = hits;
    this.scratch = scratch;
  }

  /** Whether codes would save nothing on all of the scope's matches. */
  boolean isBestExact() {
    int dimension = scope.view().metric().dimension();
    return dimension <= MAX_EXACT_DIMENSION
        || (long) dimension * scope.count() <= MAX_EXACT_COORDINATES
        || isAllNeeded();
  }

  /** Whether the matches are so few that a rerank would score them all. */
  boolean isAllNeeded() {
    return scope.count() <= Math.max(2L * hits.k() + 1, Pass.poolSize(hits.k()));
  }

  /** Offers the matches to a beam, by their codes. */
  void sweep(Plan.Range range, BeamSearch beam) throws IOException {
    forEach(range, beam::sweep);
  }

  /**
   * Collects whatever may be competitive. That is right for any collector and any data, and takes
   * more exact scores than a sweep and a rerank.
   *
   * @param rerank rules out vectors by their codes; null to score them all
   */
  void collect(List<Plan.Range> ranges, @Nullable Rerank rerank) throws IOException {
    for (Plan.Range range : ranges) {
      Rerank sieve = hits.allowance() > 2L * range.count() ? rerank : null;
      forEach(
          range,
          (nodes, count) -> {
            int left = sieve == null ? count : sieve.sift(nodes, count, scratch.distances);
            for (int i = 0; i < left && hits.allowance() > 0; i++) {
              if (hits.isOpen(nodes[i])) {
                hits.score(nodes[i], Losses.DEEP);
              }
            }
          });
    }
  }

  private void forEach(Plan.Range range, Sink sink) throws IOException {
    int[] batch = scratch.batch;
    int base = scope.view().base(range.segment());
    int[] some = range.some();
    Matches all = scope.in(range.segment());
    Ordinals ordinals = some == null ? all.ordinals() : Ordinals.of(some.length, i -> some[i]);
    for (int count; !hits.isStopped() && (count = ordinals.next(batch)) > 0; ) {
      for (int i = 0; i < count; i++) {
        batch[i] += base;
      }
      sink.take(batch, count);
    }
  }
}
