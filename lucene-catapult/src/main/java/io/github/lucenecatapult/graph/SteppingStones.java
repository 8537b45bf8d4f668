package io.github.lucenecatapult.graph;

import java.util.function.IntPredicate;

/**
 * Under a filter most of the nodes that a walk scores are rejected, and serve only to lead on. A
 * row begins with the nearest neighbors in different directions, which are enough for that. Of the
 * rest of a row only the accepted ones are kept.
 */
final class SteppingStones {
  private static final int KEPT = 8;

  /** The walk's first few nodes steer its approach, and keep all their neighbors. */
  private static final int LEADERS = 6;

  private SteppingStones() {}

  /** Moves the neighbors to keep to the front of a row, and returns their number. */
  static int thin(int[] row, int degree, int placeInBeam, IntPredicate accepted) {
    if (placeInBeam < LEADERS || degree <= KEPT) {
      return degree;
    }
    int kept = KEPT;
    for (int i = KEPT; i < degree; i++) {
      int node = row[i];
      row[i] = row[kept];
      row[kept] = node;
      kept += accepted.test(node) ? 1 : 0;
    }
    // Where none of the later edges ends at a match, any of them may be the way to one.
    return kept == KEPT ? degree : kept;
  }
}
