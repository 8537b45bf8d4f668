package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.Calibration;
import io.github.lucenecatapult.registry.Neighborhood;

/** How much a query changes an earlier one's ranking: 0 if it sees the same order from as near. */
final class Reordering {
  private Reordering() {}

  /** Compares the query's scored entry points with the entry that is its precedent. */
  static int of(Beam entered, Neighborhood precedent) {
    return newcomers(entered, precedent) + retreat(entered, precedent);
  }

  /**
   * How many of the best entry points the precedent did not rank near its top. Equal gaps can mean
   * noise that reorders nothing, or a move through the data; this tells them apart.
   */
  private static int newcomers(Beam entered, Neighborhood precedent) {
    // The order of an entry that was joined in a merge is only estimated.
    int halves = precedent.answer == 0 ? 5 : 3;
    int top =
        Math.min(precedent.ordinals.length, precedent.hidden + halves * Calibration.LEADERS / 2);
    int newcomers = 0;
    for (int i = 0; i < Math.min(Calibration.LEADERS, entered.size()); i++) {
      int known = 0;
      for (int j = 0; j < top; j++) {
        known |= precedent.ordinals[j] == entered.node(i) ? 1 : 0;
      }
      newcomers += 1 - known;
    }
    return newcomers;
  }

  /**
   * How far the best entry point has fallen back, in eighths of the precedent's whole spread. A
   * query that leaves a cluster sees it in the same order, but from farther away.
   */
  private static int retreat(Beam entered, Neighborhood precedent) {
    float behind = entered.size() == 0 ? 0 : entered.distance(0) - precedent.nearest;
    float spread = Math.max(0, precedent.edge - precedent.nearest);
    return behind > 0 ? (int) Math.min(Calibration.LEADERS, 8 * behind / spread) : 0;
  }
}
