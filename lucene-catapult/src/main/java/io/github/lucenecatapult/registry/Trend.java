package io.github.lucenecatapult.registry;

import org.apache.lucene.util.RamUsageEstimator;

/**
 * The running mean of a figure that every search gives, which notices when its level jumps. It is
 * updated racily, which only blurs it.
 */
final class Trend {
  static final long BYTES = RamUsageEstimator.shallowSizeOfInstance(Trend.class);

  private static final int LONG_MEMORY = 512;
  private static final int SHORT_MEMORY = 32;

  /** The level has jumped if its short average is this many standard errors from its long one. */
  private static final float JUMP = 5;

  private float mean;
  private float recent;
  private float variance;
  private float samples;

  /** Starts from a guess that counts as so many samples. */
  void guess(float mean, float variance, float weight) {
    this.mean = this.recent = mean;
    this.variance = variance;
    samples = weight;
  }

  float mean() {
    return mean;
  }

  float variance() {
    return variance;
  }

  void add(float sample) {
    if (samples == 0) {
      guess(sample, 0, 0);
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

  /** Forgets all but the recent samples, which then count as so many. */
  void restart(float weight) {
    guess(recent, variance, weight);
  }
}
