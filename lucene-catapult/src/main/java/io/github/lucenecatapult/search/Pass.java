package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Horizon;
import java.util.List;

/**
 * One attempt to fill the beam. Almost always the first settles a search.
 *
 * @param width of the walk, at full effort
 * @param capacity how many accepted nodes the beam keeps
 * @param isExact whether distances come from the raw vectors, and not from codes
 * @param isFirst whether it is the usual one on codes, which may take short cuts
 */
public record Pass(Plan plan, int width, int capacity, boolean isExact, boolean isFirst) {
  private static final int MIN_RUNNERS_UP = 22;
  private static final int WIDENING = 4;

  /** What a pass has shown. */
  enum Verdict {
    /** Nothing outside the beam is likely to matter. */
    SETTLED,
    /** The collector wants more than the beam holds. */
    TOO_NARROW,
    /** Codes cannot rank the vectors around this query. */
    TOO_COARSE
  }

  /** How many nodes a search for k hits keeps in its beam at least, and remembers. */
  public static int poolSize(int k) {
    return (int) Math.min(Integer.MAX_VALUE, (long) k + Math.max(MIN_RUNNERS_UP, k / 2));
  }

  static Pass first(Plan plan, int width, int k, boolean exact) {
    long room =
        plan.routes().isEmpty() ? width / 2 : exact ? width : (long) Horizon.STRETCH * width;
    return new Pass(plan, width, Math.clamp(room, poolSize(k), Integer.MAX_VALUE), exact, !exact);
  }

  Pass by(Plan other) {
    return new Pass(other, width, capacity, isExact, isFirst);
  }

  /** The pass after one that did not settle the search: exact, or else wider. Scans are done. */
  Pass next(Verdict verdict, int fullWidth, int nodeCount) {
    // Vectors that codes cannot rank are about equally far, which a walk also finds hard.
    boolean turnsExact = !isExact && verdict == Verdict.TOO_COARSE;
    long last = isFirst ? Math.max(width, capacity / Horizon.STRETCH) : capacity;
    long wider = turnsExact ? Math.max(width, 2L * fullWidth) : WIDENING * last;
    int next = (int) Math.min(nodeCount, wider);
    Plan walks = new Plan(plan.routes(), List.of());
    return new Pass(walks, next, Math.max(capacity, next), isExact || turnsExact, false);
  }
}
