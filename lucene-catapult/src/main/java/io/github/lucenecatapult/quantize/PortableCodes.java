package io.github.lucenecatapult.quantize;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/** Scores codes from any {@link IndexInput}, four nibbles to each 64-bit multiplication. */
final class PortableCodes extends Codes {
  private static final long NIBBLES = 0x000F_000F_000F_000FL;
  private static final int BATCH = 16;

  private final IndexInput records;
  private final int longs;
  private final long[] buffer;

  PortableCodes(IndexInput records, int length) {
    super(length);
    this.records = records;
    this.longs = words / 4;
    this.buffer = new long[BATCH * (longs + 1)];
  }

  @Override
  public Codes cursor() {
    return new PortableCodes(records.clone(), words * 4);
  }

  @Override
  public void load(Probe probe) {
    if (probe.lanes.length != words) {
      probe.lanes = new long[words];
    }
    // In reverse order, so that the top lane of a product is the sum of four matching terms.
    int[] levels = probe.levels;
    for (int i = 0; i < words; i++) {
      int at = (i & 3) * words + (i & ~3);
      probe.lanes[i] =
          ((long) levels[at] << 48)
              + ((long) levels[at + 1] << 32)
              + ((long) levels[at + 2] << 16)
              + levels[at + 3];
    }
  }

  @Override
  public void loadCode(int ordinal, Probe probe) throws IOException {
    if (probe.lanes.length != words) {
      probe.lanes = new long[words];
    }
    read(ordinal, 0);
    int codeSum = 0;
    for (int i = 0; i < longs; i++) {
      long word = buffer[i];
      long reversed =
          word << 48 | (word & 0xFFFF_0000L) << 16 | (word >>> 16 & 0xFFFF_0000L) | word >>> 48;
      long sums = 0;
      for (int plane = 0; plane < 4; plane++) {
        long codes = (reversed >>> (4 * plane)) & NIBBLES;
        probe.lanes[4 * i + plane] = 2 * codes - NIBBLES;
        sums += codes;
      }
      codeSum += (int) ((sums * 0x0001_0001_0001_0001L) >>> 48);
    }
    probe.setCode(Float.intBitsToFloat((int) buffer[longs]), 2 * codeSum - 15 * 4 * words);
  }

  @Override
  public void score(Probe probe, int[] ordinals, int count, float[] out) throws IOException {
    for (int start = 0; start < count; start += BATCH) {
      int size = Math.min(BATCH, count - start);
      // Copying a batch before scoring any of it lets the cache misses overlap.
      for (int i = 0; i < size; i++) {
        read(ordinals[start + i], i * (longs + 1));
      }
      for (int i = 0; i < size; i++) {
        int at = i * (longs + 1);
        out[start + i] = probe.distance(dot(probe.lanes, at), buffer[at + longs]);
      }
    }
  }

  private int dot(long[] lanes, int at) {
    long total = 0;
    for (int i = 0; i < longs; i++) {
      long word = buffer[at + i];
      long sum =
          (word & NIBBLES) * lanes[4 * i]
              + (word >>> 4 & NIBBLES) * lanes[4 * i + 1]
              + (word >>> 8 & NIBBLES) * lanes[4 * i + 2]
              + (word >>> 12 & NIBBLES) * lanes[4 * i + 3];
      // Sixteen terms fit a lane. Rounding undoes the borrow of a negative lane below.
      total += (sum + (1L << 47)) >> 48;
    }
    return (int) total;
  }

  private void read(int ordinal, int at) throws IOException {
    records.seek(ordinal * recordBytes);
    records.readLongs(buffer, at, longs + 1);
  }

  @Override
  public float scale(int ordinal) throws IOException {
    records.seek(ordinal * recordBytes + codeBytes);
    return Float.intBitsToFloat(records.readInt());
  }
}
