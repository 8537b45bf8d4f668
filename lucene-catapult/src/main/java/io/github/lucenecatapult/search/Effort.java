package io.github.lucenecatapult.search;

import org.jspecify.annotations.Nullable;

/**
 * How hard to search, once the entry points have been scored.
 *
 * @param width of the beam in the segments that an earlier query has seen; 0 if its nodes will do
 * @param seen for each segment, whether it is provably as that query saw it; null at full effort
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Effort(int width, boolean @Nullable [] seen) {
  /**
   * In a full walk, each segment has about its share of the beam. Segments that the earlier query
   * has not seen get this many times theirs, so they are searched no less for its sake.
   */
  public static final int UNSEEN_WEIGHT = 4;

  public static Effort full(int width) {
    return new Effort(width, null);
  }

  public boolean isNarrowed() {
    return seen != null;
  }

  /** Whether the narrower width applies to a segment. */
  boolean spares(int segment) {
    return seen != null && seen[segment];
  }
}
