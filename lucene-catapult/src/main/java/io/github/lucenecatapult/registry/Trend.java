package io.github.lucenecatapult.registry;

import org.apache.lucene.util.RamUsageEstimator;

/**
 * The running mean of a figure that every search gives, which notices when its level jumps. It is
 * updated racily, which only blurs it.
 */
final class Trend {
  static final long BYTES = RamUsageEstimator.shallowSizeOfInstance(Trend.class);

  /** A first guess counts as this many samples. */
  private static final int PRIOR_WEIGHT = 8;

  private static final int LONG_MEMORY = 512;
  private static final int SHORT_MEMORY = 32;

  /** The level has jumped if its short average is this many standard errors from its long one. */
  private static final float JUMP = 5;

  private float mean;
  private float recent;
  private float variance;
  private float samples;

  /** Starts from a guess. Without a call, the first sample is the guess. */
  void guess(float mean, float variance) {
    this.mean = this.recent = mean;
    this.variance = variance;
    samples = PRIOR_WEIGHT;
  }

  float mean() {
    return mean;
  }

  float variance() {
    return variance;
  }

  void add(float sample) {
    if (samples == 0) {
      guess(sample, 0);
    }
    float deviation = sample - mean;
    samples = Math.min(LONG_MEMORY, samples + 1);
    mean += deviation / samples;
    variance += (deviation * deviation - variance) / samples;
    recent += (sample - recent) / SHORT_MEMORY;
  }

  /** Whether the recent samples are beyond chance, and more than so far, from the mean. */
  boolean hasJumped(float least) {
    float gap = Math.abs(recent - mean);
    return samples > 2 * SHORT_MEMORY
        && gap > least
        && gap * gap > JUMP * JUMP * variance / (2 * SHORT_MEMORY);
  }

  /** Forgets all but the recent samples. */
  void restart() {
    guess(recent, variance);
  }
}
