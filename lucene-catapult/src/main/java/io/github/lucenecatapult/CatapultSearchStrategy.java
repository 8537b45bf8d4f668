package io.github.lucenecatapult;

import io.github.lucenecatapult.query.SegmentStrategy;
import io.github.lucenecatapult.search.SearchOptions;
import java.util.Objects;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Tunes one query, as the last argument of Lucene's own {@code KnnFloatVectorQuery} or {@code
 * KnnByteVectorQuery}. Immutable: start from {@link #DEFAULT}, which is also how a query without
 * this strategy behaves.
 */
public final class CatapultSearchStrategy extends KnnSearchStrategy {
  /** The widest beam that can be asked for. A larger k still widens the beam to k. */
  public static final int MAX_BEAM_WIDTH = 100_000;

  /**
   * Learning on, a beam of 64 (or about 1.5 k, if that is more; and 64 more under a filter), and
   * {@link CatapultMode#NEIGHBORHOOD} unless the system property {@code lucene.catapult.mode} names
   * another mode.
   */
  public static final CatapultSearchStrategy DEFAULT =
      new CatapultSearchStrategy(0, SystemDefaults.mode(), true);

  private final int beamWidth;
  private final CatapultMode mode;
  private final boolean learning;

  private CatapultSearchStrategy(int beamWidth, CatapultMode mode, boolean learning) {
    this.beamWidth = beamWidth;
    this.mode = mode;
    this.learning = learning;
  }

  /**
   * Sets the effort of a search. Wider gives higher recall and takes longer. The beam is never
   * narrower than k. A walk may end sooner for an easy query, and go on longer for a hard one.
   *
   * @param beamWidth from 1 to {@link #MAX_BEAM_WIDTH}
   * @return the changed copy
   */
  public CatapultSearchStrategy withBeamWidth(int beamWidth) {
    Ranges.check("beamWidth", beamWidth, 1, MAX_BEAM_WIDTH);
    return new CatapultSearchStrategy(beamWidth, mode, learning);
  }

  /**
   * Sets how the query uses what earlier queries found.
   *
   * @param mode the mode
   * @return the changed copy
   */
  public CatapultSearchStrategy withMode(CatapultMode mode) {
    return new CatapultSearchStrategy(beamWidth, Objects.requireNonNull(mode, "mode"), learning);
  }

  /**
   * Sets whether the query adds to the registry. Without learning it still uses catapults, and
   * gives the same hits for as long as the index and the registry stay as they are.
   *
   * @param learning false to leave the registry untouched
   * @return the changed copy
   */
  public CatapultSearchStrategy withLearning(boolean learning) {
    return new CatapultSearchStrategy(beamWidth, mode, learning);
  }

  /** The options that a query's strategy stands for, whatever kind it is. */
  static SearchOptions optionsOf(@Nullable KnnSearchStrategy strategy) {
    if (strategy instanceof SegmentStrategy segment) {
      return segment.options();
    }
    CatapultSearchStrategy ours = strategy instanceof CatapultSearchStrategy own ? own : DEFAULT;
    return ours.options();
  }

  private SearchOptions options() {
    SearchOptions.Mode searchMode =
        switch (mode) {
          case OFF -> SearchOptions.Mode.OFF;
          case BEST_HIT -> SearchOptions.Mode.BEST_HIT;
          case NEIGHBORHOOD -> SearchOptions.Mode.NEIGHBORHOOD;
        };
    return new SearchOptions(beamWidth, searchMode, learning, null);
  }

  @Override
  public void nextVectorsBlock() {}

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CatapultSearchStrategy that
        && beamWidth == that.beamWidth
        && mode == that.mode
        && learning == that.learning;
  }

  @Override
  public int hashCode() {
    return Objects.hash(beamWidth, mode.name(), learning);
  }

  @Override
  public String toString() {
    return "CatapultSearchStrategy(beamWidth=%s, mode=%s, learning=%s)"
        .formatted(beamWidth == 0 ? "default" : beamWidth, mode, learning);
  }
}
