package io.github.lucenecatapult.registry;

/**
 * Keeps catapults from taxing a stream without locality. While they rarely help, only a sample of
 * the queries looks them up, and later only a sample is learned; the sample shows when they help
 * again. It is chosen by the query's hash, so a repeat is treated as its original was. The averages
 * are updated racily, which only blurs them.
 */
public final class Backoff {
  /** A lookup costs about this share of what a helpful one saves. */
  private static final float MIN_LOOKUP_YIELD = 0.08f;

  private static final float MIN_LEARNING_YIELD = 0.04f;

  /** Learning is judged far more patiently, as it pays only once there is much to find. */
  private static final float LOOKUP_MEMORY = 128;

  private static final float LEARNING_MEMORY = 512;

  private float lookupYield = 1;
  private float learningYield = 1;

  public boolean shouldLookUp(long hash) {
    return lookupYield >= MIN_LOOKUP_YIELD || (hash & 7) == 0;
  }

  public boolean shouldLearn(long hash) {
    return learningYield >= MIN_LEARNING_YIELD
        || lookupYield >= MIN_LOOKUP_YIELD
        || (hash & 3) == 0;
  }

  public void lookedUp(boolean helped) {
    lookupYield += ((helped ? 1 : 0) - lookupYield) / LOOKUP_MEMORY;
    learningYield += ((helped ? 1 : 0) - learningYield) / LEARNING_MEMORY;
  }

  public void replayed() {
    learningYield += (1 - learningYield) / LEARNING_MEMORY;
  }
}
