package io.github.lucenecatapult.search;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a query's strategy asks of a search.
 *
 * @param beamWidth the width at full effort, or 0 for the default
 * @param listener is told how a single segment was searched
 */
public record SearchOptions(
    int beamWidth, Mode mode, boolean learning, @Nullable Consumer<Report> listener) {
  private static final int DEFAULT_BEAM_WIDTH = 64;
  private static final int MIN_RUNNERS_UP = 22;

  /** Mirrors the public enum, which this package cannot see. */
  public enum Mode {
    OFF,
    BEST_HIT,
    NEIGHBORHOOD
  }

  public SearchOptions withListener(Consumer<Report> listener) {
    return new SearchOptions(beamWidth, mode, learning, listener);
  }

  /** How many nodes a search for k hits keeps in its beam at least, and remembers. */
  static int poolSize(int k) {
    return (int) Math.min(Integer.MAX_VALUE, (long) k + Math.max(MIN_RUNNERS_UP, k / 2));
  }

  /** The width for a collector of k hits. */
  int width(int k, boolean filtered) {
    if (beamWidth > 0) {
      return Math.max(beamWidth, k);
    }
    // In steps, so that the small moves of Lucene's k for a segment leave the width as it is.
    long steps = Math.ceilDiv(k + k / 2L, DEFAULT_BEAM_WIDTH);
    // A filter's matches may all lie far from the query, where walks miss more.
    return (int) Math.min(Integer.MAX_VALUE, (filtered ? steps + 1 : steps) * DEFAULT_BEAM_WIDTH);
  }
}
