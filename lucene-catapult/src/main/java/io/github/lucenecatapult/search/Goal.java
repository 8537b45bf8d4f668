package io.github.lucenecatapult.search;

/** What decides the width of a search's beam. */
public sealed interface Goal {
  /**
   * Made to find more than Lucene's HNSW does at its default in several segments, for little more
   * effort than that takes. Lucene finds nearly all on easy data and half on hard data, so this has
   * both a least width and a least recall. It starts wide, as it does not know the data yet.
   */
  Goal DEFAULT = new Recall(0.92f, Recall.USUAL, 0.125f, 8, 0.007f);

  /** The width for k hits, before anything has been measured. */
  int width(int k, boolean filtered);

  /** The share of its hits that a query may lose, if it is much like an earlier one. */
  float allowance(int width);

  /** The user's own choice. */
  record Width(int width) implements Goal {
    private static final float MIN_ALLOWANCE = 0.004f;

    /**
     * A narrow beam misses more by itself and gains more from a warm start, so it may lose more.
     */
    private static final float ALLOWANCE_TIMES_WIDTH = 0.2f;

    @Override
    public float allowance(int width) {
      return Math.max(MIN_ALLOWANCE, ALLOWANCE_TIMES_WIDTH / width);
    }

    @Override
    public int width(int k, boolean filtered) {
      return Math.max(width, k);
    }
  }

  /**
   * A mean recall.
   *
   * @param aim the recall from which the first width, and the allowance, are computed
   * @param minScale how much wider than k the beam stays, as a multiple of its first width
   * @param maxScale how wide it may become, as such a multiple
   * @param precision the standard error of the recall at which audits have become rare
   */
  record Recall(float target, float aim, float minScale, float maxScale, float precision)
      implements Goal {
    /** What most text reaches at the usual width. */
    private static final float USUAL = 0.97f;

    private static final int USUAL_WIDTH = 64;

    /** A narrower walk saves next to nothing, and is too short to show how late its hits are. */
    private static final int MIN_WIDTH = 8;

    /** A target that was asked for by name may cost much more than the default. */
    public Recall(float target) {
      this(target, target, 0, 64, 0.004f);
    }

    @Override
    public int width(int k, boolean filtered) {
      // What a walk misses falls about in proportion to its width.
      return Math.max(k, Math.round(usualWidth(k, filtered) * (1 - USUAL) / (1 - aim)));
    }

    /** The audits see this loss like any other, and widen the beam to make up for it. */
    @Override
    public float allowance(int width) {
      return (1 - aim) / 3;
    }

    /**
     * The width that is allowed and nearest to the one wanted.
     *
     * @param first the first width, times the coarseness of the codes: on narrow ones, a short walk
     *     can miss a whole cluster
     */
    int limit(int wanted, int k, float first) {
      int least = (int) Math.max(MIN_WIDTH, k + (double) minScale * first);
      return Math.max(least, (int) Math.min(wanted, maxScale * first));
    }

    private static float usualWidth(int k, boolean filtered) {
      // In steps, so that the small moves of Lucene's k for a segment leave the width as it is.
      long steps = Math.ceilDiv(k + k / 2L, USUAL_WIDTH);
      // A filter's matches may all lie far from the query, where walks miss more.
      return (float) (filtered ? steps + 1 : steps) * USUAL_WIDTH;
    }
  }
}
