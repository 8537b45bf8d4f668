package io.github.lucenecatapult.quantize;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.IndexInput;

/**
 * Copies of records in an array of longs, for one thread. A search copies a batch at a time. A
 * prune compares the same few dozen records many times, and without a mapping each read would be a
 * system call, so those are kept behind the batch.
 */
final class RecordBuffer {
  static final int BATCH = 16;

  private static final int KEPT_LONGS = 1 << 15;
  private static final int MIN_KEPT = 64;
  private static final int TAIL_LONGS = Codes.TAIL_BYTES / Long.BYTES;

  private final IndexInput records;
  private final int recordLongs;
  private long[] longs;

  /** The ordinal in each slot behind the batch. A search never needs them. */
  private int[] kept = new int[0];

  RecordBuffer(IndexInput records, int recordBytes) {
    this.records = records;
    this.recordLongs = recordBytes / Long.BYTES;
    this.longs = new long[BATCH * recordLongs + TAIL_LONGS];
  }

  /** The array that offsets refer to. {@link #keep} may replace it. */
  long[] longs() {
    return longs;
  }

  int offset(int slot) {
    return slot * recordLongs;
  }

  /** The scale and bias of the record at an offset. */
  long factors(int offset) {
    return longs[offset + recordLongs - 1];
  }

  void read(int ordinal, int slot) throws IOException {
    records.seek((long) ordinal * recordLongs * Long.BYTES);
    records.readLongs(longs, offset(slot), recordLongs);
  }

  /** Reads a record unless it is still kept. Its offset is good until the next call. */
  int keep(int ordinal) throws IOException {
    if (kept.length == 0) {
      kept = new int[Integer.highestOneBit(Math.max(MIN_KEPT, KEPT_LONGS / recordLongs))];
      Arrays.fill(kept, -1);
      longs = new long[(BATCH + kept.length) * recordLongs + TAIL_LONGS];
    }
    int place = ordinal & (kept.length - 1);
    if (kept[place] != ordinal) {
      // A read that fails halfway must not leave the old ordinal on a spoilt record.
      kept[place] = -1;
      read(ordinal, BATCH + place);
      kept[place] = ordinal;
    }
    return offset(BATCH + place);
  }
}
