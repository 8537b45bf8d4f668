package io.github.lucenecatapult.filter;

import java.io.IOException;

/** Hands out ordinals in batches, for a scan. */
@FunctionalInterface
public interface Ordinals {
  /** The least room that a batch must have. */
  int BATCH = 64;

  /** Writes the next ordinals to the batch and returns their number, which is 0 at the end. */
  int next(int[] batch) throws IOException;

  static Ordinals below(int size) {
    int[] position = {0};
    return batch -> {
      int count = Math.min(batch.length, size - position[0]);
      for (int i = 0; i < count; i++) {
        batch[i] = position[0]++;
      }
      return count;
    };
  }

  static Ordinals of(int[] ordinals) {
    int[] position = {0};
    return batch -> {
      int count = Math.min(batch.length, ordinals.length - position[0]);
      System.arraycopy(ordinals, position[0], batch, 0, count);
      position[0] += count;
      return count;
    };
  }
}
