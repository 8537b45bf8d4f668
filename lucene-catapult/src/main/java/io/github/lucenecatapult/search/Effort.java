package io.github.lucenecatapult.search;

/**
 * How hard to search, once the entry points have been scored.
 *
 * @param width of the beam among the vectors that an earlier query has searched; 0 if its
 *     remembered nodes alone will do
 * @param clock the index's clock at that query
 * @param newerWidth of the beam among the vectors that have arrived since
 * @param isFull whether nothing is taken on an earlier query's word
 */
record Effort(int width, long clock, int newerWidth, boolean isFull) {
  static Effort full(int width) {
    return new Effort(width, Long.MAX_VALUE, width, true);
  }
}
