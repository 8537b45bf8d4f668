package io.github.lucenecatapult.search;

/** What decides the width of a search's beam. */
public sealed interface Goal {
  /**
   * A recall that most text reaches with a beam of 64. On easy data a beam below a quarter of that
   * would save little time, and find less than Lucene's HNSW does in many segments.
   */
  Goal DEFAULT = new Recall(Recall.USUAL, 0.25f, 8);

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
   * @param minScale how narrow the beam may become, as a multiple of its first width
   * @param maxScale how wide
   */
  record Recall(float target, float minScale, float maxScale) implements Goal {
    private static final float USUAL = 0.97f;
    private static final int USUAL_WIDTH = 64;

    /** A narrower walk saves next to nothing, and is too short to show how late its hits are. */
    private static final int MIN_WIDTH = 8;

    /** A target that was asked for by name may cost much more than the default. */
    public Recall(float target) {
      this(target, 0, 64);
    }

    @Override
    public int width(int k, boolean filtered) {
      // What a walk misses falls about in proportion to its width.
      return Math.max(k, Math.round(usualWidth(k, filtered) * (1 - USUAL) / (1 - target)));
    }

    /** The audits see this loss like any other, and widen the beam to make up for it. */
    @Override
    public float allowance(int width) {
      return (1 - target) / 3;
    }

    /** The width that is allowed and nearest to the one wanted. */
    int limit(int wanted, int k, boolean filtered) {
      float first = width(k, filtered);
      int scaled = (int) Math.clamp(wanted, minScale * first, maxScale * first);
      return Math.max(Math.max(k, MIN_WIDTH), scaled);
    }

    private static float usualWidth(int k, boolean filtered) {
      // In steps, so that the small moves of Lucene's k for a segment leave the width as it is.
      long steps = Math.ceilDiv(k + k / 2L, USUAL_WIDTH);
      // A filter's matches may all lie far from the query, where walks miss more.
      return (float) (filtered ? steps + 1 : steps) * USUAL_WIDTH;
    }
  }
}
