package io.github.lucenecatapult;

/** How a search uses what earlier queries found. */
public enum CatapultMode {
  /** Plain Vamana: start from the medoid, and neither read nor write the registry. */
  OFF,

  /**
   * The paper's Algorithm 2: also start from the best hits of earlier queries with the same LSH
   * code. The effort stays the same.
   */
  BEST_HIT,

  /**
   * Start from the neighborhoods that the closest earlier queries found, and spend less effort the
   * closer they are. This is the default.
   */
  NEIGHBORHOOD
}
