package io.github.lucenecatapult.search;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a query's strategy asks of a search.
 *
 * @param listener is told how a single segment was searched
 */
public record SearchOptions(
    Goal goal, Mode mode, boolean learning, @Nullable Consumer<Report> listener) {
  private static final int MIN_RUNNERS_UP = 22;

  /** Mirrors the public enum, which this package cannot see. */
  public enum Mode {
    OFF,
    BEST_HIT,
    NEIGHBORHOOD
  }

  public SearchOptions withListener(Consumer<Report> listener) {
    return new SearchOptions(goal, mode, learning, listener);
  }

  /** How many nodes a search for k hits keeps in its beam at least, and remembers. */
  static int poolSize(int k) {
    return (int) Math.min(Integer.MAX_VALUE, (long) k + Math.max(MIN_RUNNERS_UP, k / 2));
  }
}
