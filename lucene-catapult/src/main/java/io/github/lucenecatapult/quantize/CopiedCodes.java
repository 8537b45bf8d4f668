package io.github.lucenecatapult.quantize;

import static jdk.incubator.vector.VectorOperators.ADD;

import java.io.IOException;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;
import org.apache.lucene.store.IndexInput;

/**
 * Scores codes from any {@link IndexInput} with the Vector API, by copying them to an array.
 *
 * <p>Wrapping the array for {@link MappedCodes} would show the JIT two kinds of memory there, and
 * slow down the mapped segments of the same JVM.
 */
final class CopiedCodes extends SimdCodes {
  private static final VectorSpecies<Long> LONGS = SHORTS.withLanes(long.class);
  private static final int WORDS_PER_LONG = Long.BYTES / Short.BYTES;
  private static final int BATCH = 16;

  private final IndexInput records;
  private final int recordLongs;
  private final long[] buffer;

  CopiedCodes(IndexInput records, int length) {
    super(length);
    this.records = records;
    this.recordLongs = recordBytes(length) / Long.BYTES;
    this.buffer = new long[BATCH * recordLongs + TAIL_BYTES / Long.BYTES];
  }

  @Override
  public Codes cursor() {
    return new CopiedCodes(records.clone(), words * 4);
  }

  @Override
  public void loadCode(int ordinal, Probe probe) throws IOException {
    short[] planes = planes(probe);
    read(ordinal, 0);
    for (int word = 0; word < span; word += LANES) {
      words(0, word).intoArray(planes, word);
    }
    probe.setCode(Float.intBitsToFloat((int) factors(0)), spreadCode(planes));
  }

  @Override
  public void score(Probe probe, int[] ordinals, int count, float[] out) throws IOException {
    for (int from = 0; from < count; from += BATCH) {
      int size = Math.min(BATCH, count - from);
      // Copying a batch before scoring any of it lets the cache misses overlap.
      for (int slot = 0; slot < size; slot++) {
        read(ordinals[from + slot], slot);
      }
      for (int slot = 0; slot < size; slot++) {
        out[from + slot] = probe.distance(dot(probe.planes, slot), factors(slot));
      }
    }
  }

  private int dot(short[] planes, int slot) {
    IntVector sums = IntVector.zero(INTS);
    for (int word = 0; word < span; word += LANES) {
      ShortVector p0 = ShortVector.fromArray(SHORTS, planes, word);
      ShortVector p1 = ShortVector.fromArray(SHORTS, planes, span + word);
      ShortVector p2 = ShortVector.fromArray(SHORTS, planes, 2 * span + word);
      ShortVector p3 = ShortVector.fromArray(SHORTS, planes, 3 * span + word);
      sums = sums.add(products(words(slot, word), p0, p1, p2, p3));
    }
    return sums.reduceLanes(ADD);
  }

  private void read(int ordinal, int slot) throws IOException {
    records.seek(ordinal * recordBytes);
    records.readLongs(buffer, slot * recordLongs, recordLongs);
  }

  private ShortVector words(int slot, int first) {
    return LongVector.fromArray(LONGS, buffer, slot * recordLongs + first / WORDS_PER_LONG)
        .reinterpretAsShorts();
  }

  private long factors(int slot) {
    return buffer[(slot + 1) * recordLongs - 1];
  }

  @Override
  public float scale(int ordinal) throws IOException {
    records.seek(ordinal * recordBytes + codeBytes);
    return Float.intBitsToFloat(records.readInt());
  }
}
