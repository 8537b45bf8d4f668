package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.effort.Goal;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a query's strategy asks of a search.
 *
 * @param listener is told how a single segment was searched
 */
public record Options(Goal goal, Mode mode, boolean learning, @Nullable Consumer<Report> listener) {
  /** Mirrors the public enum, which this package cannot see. */
  public enum Mode {
    OFF,
    BEST_HIT,
    NEIGHBORHOOD
  }

  public Options withListener(Consumer<Report> listener) {
    return new Options(goal, mode, learning, listener);
  }
}
