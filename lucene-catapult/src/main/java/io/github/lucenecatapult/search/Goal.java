package io.github.lucenecatapult.search;

/** What decides the width of a search's beam. */
public sealed interface Goal {
  /** A recall that most data reach with a beam of 64, and an effort of eight times that at most. */
  Goal DEFAULT = new Recall(Recall.USUAL, 8);

  /** The width for k hits, before anything has been measured. */
  int width(int k, boolean filtered);

  /** The user's own choice. */
  record Width(int width) implements Goal {
    @Override
    public int width(int k, boolean filtered) {
      return Math.max(width, k);
    }
  }

  /**
   * A mean recall.
   *
   * @param maxGrowth how many times wider than at first the beam may become
   */
  record Recall(float target, int maxGrowth) implements Goal {
    private static final float USUAL = 0.97f;
    private static final int USUAL_WIDTH = 64;

    /** A target that was asked for by name may cost much more than the default. */
    public Recall(float target) {
      this(target, 64);
    }

    @Override
    public int width(int k, boolean filtered) {
      // What a walk misses falls about in proportion to its width.
      return Math.max(k, Math.round(usualWidth(k, filtered) * (1 - USUAL) / (1 - target)));
    }

    int maxWidth(int k, boolean filtered) {
      return (int) Math.min(Integer.MAX_VALUE, (long) maxGrowth * width(k, filtered));
    }

    private static float usualWidth(int k, boolean filtered) {
      // In steps, so that the small moves of Lucene's k for a segment leave the width as it is.
      long steps = Math.ceilDiv(k + k / 2L, USUAL_WIDTH);
      // A filter's matches may all lie far from the query, where walks miss more.
      return (float) (filtered ? steps + 1 : steps) * USUAL_WIDTH;
    }
  }
}
