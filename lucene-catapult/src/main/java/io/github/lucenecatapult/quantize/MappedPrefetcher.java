package io.github.lucenecatapult.quantize;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import java.lang.foreign.MemorySegment;
import org.apache.lucene.store.AlreadyClosedException;

/**
 * Reads a byte from each cache line of each record. The CPU overlaps only the misses that fit its
 * window of instructions, so these loops spend as few as they can on each: several loads to a turn,
 * and no field read twice.
 */
final class MappedPrefetcher implements Prefetcher {
  private static final int CACHE_LINE = 64;

  /** From the first to the last of four bytes on consecutive lines. */
  private static final int FOUR_LINES = 3 * CACHE_LINE;

  /** More than this of each record would push the earlier ones out of the cache. */
  private static final int MAX_BYTES = 8192;

  private final MemorySegment memory;
  private final long recordBytes;

  /** The least offset that is on a record's last line, wherever the record starts. */
  private final int last;

  MappedPrefetcher(MemorySegment memory, int recordBytes) {
    this.memory = memory;
    this.recordBytes = recordBytes;
    int alignment = (int) Long.lowestOneBit(memory.address() | recordBytes | CACHE_LINE);
    this.last = Math.min(recordBytes, MAX_BYTES) - alignment;
  }

  @Override
  public int touch(int[] records, int count) {
    try {
      return touch(records, 0, count);
    } catch (IllegalStateException e) {
      throw closed(memory, e);
    }
  }

  int touch(int[] records, int from, int count) {
    int sum = 0;
    if (last < FOUR_LINES) {
      for (int offset = 0; offset - CACHE_LINE < last; offset += 2 * CACHE_LINE) {
        sum +=
            touchTwo(
                records, from, count, Math.min(offset, last), Math.min(offset + CACHE_LINE, last));
      }
      return sum;
    }
    for (int offset = 0; offset - CACHE_LINE < last; offset += 4 * CACHE_LINE) {
      sum += touchFour(records, from, count, Math.min(offset, last - FOUR_LINES));
    }
    return sum;
  }

  private int touchTwo(int[] records, int from, int count, int first, int second) {
    MemorySegment memory = this.memory;
    long recordBytes = this.recordBytes;
    int sum = 0;
    for (int i = 0; i < count; i++) {
      long at = records[from + i] * recordBytes;
      sum += memory.get(JAVA_BYTE, at + first) + memory.get(JAVA_BYTE, at + second);
    }
    return sum;
  }

  private int touchFour(int[] records, int from, int count, int offset) {
    MemorySegment memory = this.memory;
    long recordBytes = this.recordBytes;
    int sum = 0;
    for (int i = 0; i < count; i++) {
      long at = records[from + i] * recordBytes + offset;
      sum +=
          memory.get(JAVA_BYTE, at)
              + memory.get(JAVA_BYTE, at + CACHE_LINE)
              + memory.get(JAVA_BYTE, at + 2 * CACHE_LINE)
              + memory.get(JAVA_BYTE, at + 3 * CACHE_LINE);
    }
    return sum;
  }

  /** Lucene's exception for a closed file, if that is the cause. */
  static IllegalStateException closed(MemorySegment memory, IllegalStateException cause) {
    // On Java 21 a read can fail while the scope is closing, and still counts as alive.
    return memory.scope().isAlive() && !String.valueOf(cause.getMessage()).contains("closed")
        ? cause
        : new AlreadyClosedException("the segment's vector files are closed", cause);
  }
}
