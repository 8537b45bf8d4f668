package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Goal;

/** What a query's strategy asks of a search. */
public record Options(Goal goal, Mode mode, boolean learning) {
  /** Mirrors the public enum, which this package cannot see. */
  public enum Mode {
    OFF,
    BEST_HIT,
    NEIGHBORHOOD
  }
}
