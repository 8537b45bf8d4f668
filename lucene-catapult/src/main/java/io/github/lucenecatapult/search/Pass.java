package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Horizon;

/**
 * One attempt of a {@link Traversal}.
 *
 * @param width of the walk, at full effort
 * @param capacity how many accepted nodes the beam keeps
 * @param isExact whether distances come from the raw vectors, and not from codes
 * @param isFirst whether it is the usual one on codes, which may take short cuts
 */
record Pass(int width, int capacity, boolean isExact, boolean isFirst) {
  private static final int WIDENING = 4;

  static Pass first(Plan plan, int width, int k, boolean exact) {
    int pool = SearchOptions.poolSize(k);
    if (plan.routes().isEmpty()) {
      return new Pass(width, Math.max(pool, width / 2), false, true);
    }
    long room = exact ? width : (long) Horizon.STRETCH * width;
    return new Pass(width, (int) Math.min(Integer.MAX_VALUE, Math.max(pool, room)), exact, !exact);
  }

  /** The pass after one that did not settle the search: exact, or else wider. */
  Pass next(Rerank.Verdict verdict, int fullWidth, int nodeCount) {
    // Vectors that codes cannot rank are about equally far, which a walk also finds hard.
    boolean turnsExact = !isExact && verdict == Rerank.Verdict.TOO_COARSE;
    long wider =
        turnsExact
            ? Math.max(width, 2L * fullWidth)
            : (long) WIDENING * (isFirst ? Math.max(width, capacity / Horizon.STRETCH) : capacity);
    int next = (int) Math.min(nodeCount, wider);
    return new Pass(next, Math.max(capacity, next), isExact || turnsExact, false);
  }
}
