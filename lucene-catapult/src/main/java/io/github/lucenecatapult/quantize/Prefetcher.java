package io.github.lucenecatapult.quantize;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/**
 * Brings fixed-size records of a mapped file into the CPU's cache together, rather than one miss
 * after another. Java has no prefetch instruction, but independent loads have the same effect.
 * Thread-safe. Off the fast path it does nothing.
 */
@FunctionalInterface
public interface Prefetcher {
  Prefetcher NONE = (records, count) -> 0;

  static Prefetcher of(IndexInput records, int recordBytes) throws IOException {
    return Kernels.BEST.prefetcher(records, recordBytes);
  }

  /** Returns a sum of the bytes read. Store it somewhere, or the loads are optimized away. */
  int touch(int[] records, int count);
}
