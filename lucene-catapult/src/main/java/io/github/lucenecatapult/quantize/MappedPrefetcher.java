package io.github.lucenecatapult.quantize;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import org.apache.lucene.store.AlreadyClosedException;

/** Reads a byte from the cache lines of each record. */
final class MappedPrefetcher implements Prefetcher {
  private static final int CACHE_LINE = 64;

  /** More than this of each record would push the earlier ones out of the cache. */
  private static final int MAX_BYTES = 8192;

  private final MemorySegment memory;
  private final long recordBytes;
  private final int touchedBytes;

  MappedPrefetcher(MemorySegment memory, int recordBytes) {
    this.memory = memory;
    this.recordBytes = recordBytes;
    this.touchedBytes = Math.min(recordBytes, MAX_BYTES);
  }

  @Override
  public int touch(int[] records, int count) {
    try {
      int sum = 0;
      // Line by line across the records, so that their address translations overlap too.
      for (int offset = 0; offset < touchedBytes; offset += CACHE_LINE) {
        for (int i = 0; i < count; i++) {
          sum += memory.get(ValueLayout.JAVA_BYTE, records[i] * recordBytes + offset);
        }
      }
      return sum;
    } catch (IllegalStateException e) {
      throw closed(memory, e);
    }
  }

  /** Lucene's exception for a closed file, if that is the cause. */
  static IllegalStateException closed(MemorySegment memory, IllegalStateException cause) {
    return memory.scope().isAlive()
        ? cause
        : new AlreadyClosedException("the segment's vector files are closed", cause);
  }
}
