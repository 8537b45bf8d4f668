package io.github.lucenecatapult.graph;

/**
 * Shares effort out between easy and hard queries. Where distances rise steeply behind the k-th
 * node, little more is to be found; where they are flat, the next node is almost as promising. So a
 * node is ranked by its distance: it gets the place that it would have in typical data, within
 * limits. A walk of a given width then ends at a horizon, a fixed multiple of the k-th distance.
 *
 * <p>Typical is that the number of nodes within a squared distance grows with its 16th power, as in
 * 32 intrinsic dimensions. On other data a width stands for more or less effort, within the limits.
 */
public final class Horizon {
  /** Over flat distances a walk goes on to this multiple of its width. */
  public static final int STRETCH = 2;

  /** The power is 2 to this. */
  private static final int SQUARINGS = 4;

  /** Finding the k-th node can take k reads, so a step is skipped for each so many of them. */
  private static final int READS_PER_STEP = 64;

  private final int k;
  private final float least;
  private final float shortening;
  private final int kept;
  private final int keptWithoutHorizon;
  private final float multiple;

  /** The k-th node's distance above the least, as last seen positive and finite; 0 before that. */
  private float kth;

  private int stepsToSkip;

  /**
   * For a walk of this width for k nodes.
   *
   * @param pool how many nodes the beam must keep, however far they are
   * @param least the distance of a perfect match, above which distances are squared lengths
   * @param shortening over steep distances the walk ends at its width divided by this, at least 1
   */
  public Horizon(int width, int k, int pool, float least, float shortening) {
    this.k = k;
    this.least = least;
    this.shortening = shortening;
    this.kept = Math.max(pool, (int) (width / shortening) + 1);
    this.keptWithoutHorizon = Math.max(pool, width);
    double root = Math.max(1, width / (double) k);
    for (int i = 0; i < SQUARINGS; i++) {
      root = Math.sqrt(root);
    }
    this.multiple = (float) root;
  }

  /**
   * Follows the beam's k-th node, and spares the beam the nodes that no step will reach. The limit
   * only falls, or the beam would fill up behind nodes that it has dropped.
   */
  void follow(Beam beam) {
    if (beam.counted() < k || stepsToSkip-- > 0) {
      return;
    }
    stepsToSkip = k / READS_PER_STEP;
    float above = beam.countedDistance(k - 1) - least;
    if (above > 0 && Float.isFinite(above)) {
      kth = above;
      beam.limit(least + multiple * kth, kept);
    } else if (kth == 0) {
      beam.limit(Float.NEGATIVE_INFINITY, keptWithoutHorizon);
      stepsToSkip = Integer.MAX_VALUE;
    }
  }

  /** The rank of a node behind the k-th, from its place in the beam and its distance. */
  int rank(int place, float distance) {
    if (kth == 0) {
      return place;
    }
    float growth = (distance - least) / kth;
    for (int i = 0; i < SQUARINGS; i++) {
      growth *= growth;
    }
    return Math.max(
        Math.max(k, place / STRETCH), Math.min((int) (k * growth), (int) (shortening * place)));
  }
}
