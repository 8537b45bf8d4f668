package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Vectors;
import java.io.IOException;
import java.util.Arrays;

/** The raw vectors that one thread read last. A prune compares the same few dozen many times. */
final class VectorCache {
  private static final int FLOATS = 1 << 18;
  private static final int MAX_SLOTS = 1024;

  private final Vectors vectors;
  private final int[] ordinals;
  private final float[][] slots;

  VectorCache(Vectors vectors) {
    this.vectors = vectors;
    this.ordinals = new int[Math.min(MAX_SLOTS, FLOATS / vectors.metric().dimension())];
    this.slots = new float[ordinals.length][];
    Arrays.fill(ordinals, -1);
  }

  /** The array is good until the next call. */
  float[] get(int ordinal) throws IOException {
    int slot = ((ordinal * 0x9E37_79B9) >>> 8) % ordinals.length;
    float[] vector = slots[slot];
    if (vector == null) {
      vector = slots[slot] = new float[vectors.metric().dimension()];
    }
    if (ordinals[slot] != ordinal) {
      vectors.read(ordinal, vector);
      ordinals[slot] = ordinal;
    }
    return vector;
  }
}
