package io.github.lucenecatapult.quantize;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;
import static jdk.incubator.vector.VectorOperators.LSHR;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * Scores codes straight from mapped memory with the Vector API.
 *
 * <p>No nibble is ever masked out. Nibble {@code p} of a word {@code w} is {@code (w >>> 4p) - 16 *
 * (w >>> 4p + 4)}, so the second term is folded into the query: plane {@code p} holds {@code
 * level[p] - 16 * level[p - 1]}, and the 16-bit products wrap around to the right sum.
 *
 * <p>A batch is scored one slice at a time across all its codes. The query's slice then stays in
 * registers, and each loop is short enough for the CPU to run many turns of it at once.
 */
final class SimdCodes extends Codes {
  private static final VectorSpecies<Short> SHORTS =
      ShortVector.SPECIES_PREFERRED.length() > 32
          ? ShortVector.SPECIES_512
          : ShortVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Integer> INTS = SHORTS.withLanes(int.class);
  private static final int LANES = SHORTS.length();
  private static final ValueLayout.OfFloat FLOAT =
      ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(LITTLE_ENDIAN);
  private static final ValueLayout.OfLong LONG =
      ValueLayout.JAVA_LONG_UNALIGNED.withOrder(LITTLE_ENDIAN);

  /** A batch's records must stay in the first-level cache from one slice to the next. */
  private static final int BATCH_BYTES = 24 << 10;

  private static final int MIN_BATCH = 8;
  private static final int MAX_BATCH = 64;

  private final MemorySegment records;
  private final MappedPrefetcher lines;

  /** The words of a code, rounded up to whole vectors. The excess meets zeros in the planes. */
  private final int span;

  private final int batch;

  SimdCodes(MemorySegment records, int length) {
    super(length);
    this.records = records;
    this.lines = new MappedPrefetcher(records, recordBytes(length));
    this.span = Math.ceilDiv(words, LANES) * LANES;
    this.batch = Math.clamp(BATCH_BYTES / recordBytes, MIN_BATCH, MAX_BATCH);
  }

  @Override
  public Codes cursor() {
    return this;
  }

  @Override
  public void load(Probe probe) {
    short[] planes = planes(probe);
    int[] levels = probe.levels;
    for (int j = 0; j < words; j++) {
      int first = levels[j];
      int second = levels[words + j];
      int third = levels[2 * words + j];
      planes[j] = (short) first;
      planes[span + j] = (short) (second - 16 * first);
      planes[2 * span + j] = (short) (third - 16 * second);
      planes[3 * span + j] = (short) (levels[3 * words + j] - 16 * third);
    }
  }

  @Override
  public void loadCode(int ordinal, Probe probe) {
    short[] planes = planes(probe);
    long at = ordinal * recordBytes;
    int levelSum = 0;
    for (int j = 0; j < span; j += LANES) {
      ShortVector word = ShortVector.fromMemorySegment(SHORTS, records, at + 2L * j, LITTLE_ENDIAN);
      ShortVector inside = ShortVector.fromArray(SHORTS, planes, 4 * span + j);
      ShortVector first = level(word).and(inside);
      ShortVector second = level(word.lanewise(LSHR, 4)).and(inside);
      ShortVector third = level(word.lanewise(LSHR, 8)).and(inside);
      ShortVector fourth = level(word.lanewise(LSHR, 12)).and(inside);
      first.intoArray(planes, j);
      second.sub(first.lanewise(LSHL, 4)).intoArray(planes, span + j);
      third.sub(second.lanewise(LSHL, 4)).intoArray(planes, 2 * span + j);
      fourth.sub(third.lanewise(LSHL, 4)).intoArray(planes, 3 * span + j);
      levelSum += first.add(second).add(third).add(fourth).reduceLanes(ADD);
    }
    probe.setCode(scale(ordinal), levelSum);
  }

  private static ShortVector level(ShortVector word) {
    return word.and((short) 15).lanewise(LSHL, 1).sub((short) 15);
  }

  /** Four planes, then a mask of the lanes that lie inside a code. */
  private short[] planes(Probe probe) {
    if (probe.planes.length != 5 * span) {
      probe.planes = new short[5 * span];
      probe.sums = new int[MAX_BATCH * INTS.length()];
      probe.factors = new long[MAX_BATCH];
      Arrays.fill(probe.planes, 4 * span, 4 * span + words, (short) -1);
    }
    return probe.planes;
  }

  @Override
  public void score(Probe probe, int[] ordinals, int count, float[] out) {
    score(probe, ordinals, count, out, true);
  }

  @Override
  public void scoreCached(Probe probe, int[] ordinals, int count, float[] out) {
    score(probe, ordinals, count, out, false);
  }

  private void score(Probe probe, int[] ordinals, int count, float[] out, boolean fetch) {
    try {
      for (int from = 0; from < count; from += batch) {
        int size = Math.min(batch, count - from);
        if (fetch) {
          probe.touched = lines.touch(ordinals, from, size);
        }
        readFactors(ordinals, from, size, probe.factors);
        for (int word = 0; word < span; word += LANES) {
          addSlice(probe, word, ordinals, from, size);
        }
        finish(probe, out, from, size);
      }
    } catch (IllegalStateException e) {
      throw MappedPrefetcher.closed(records, e);
    }
  }

  private void readFactors(int[] ordinals, int from, int size, long[] factors) {
    MemorySegment records = this.records;
    long recordBytes = this.recordBytes;
    int codeBytes = this.codeBytes;
    for (int i = 0; i < size; i++) {
      factors[i] = records.get(LONG, ordinals[from + i] * recordBytes + codeBytes);
    }
  }

  /** Adds the products of one vector's worth of words to each code's lanes in the probe's sums. */
  private void addSlice(Probe probe, int word, int[] ordinals, int from, int size) {
    MemorySegment records = this.records;
    long recordBytes = this.recordBytes;
    int[] sums = probe.sums;
    ShortVector p0 = ShortVector.fromArray(SHORTS, probe.planes, word);
    ShortVector p1 = ShortVector.fromArray(SHORTS, probe.planes, span + word);
    ShortVector p2 = ShortVector.fromArray(SHORTS, probe.planes, 2 * span + word);
    ShortVector p3 = ShortVector.fromArray(SHORTS, probe.planes, 3 * span + word);
    // The first slice starts afresh, so that a search that failed leaves nothing behind.
    IntVector kept = IntVector.broadcast(INTS, word == 0 ? 0 : -1);
    for (int i = 0; i < size; i++) {
      long at = ordinals[from + i] * recordBytes + 2L * word;
      ShortVector words = ShortVector.fromMemorySegment(SHORTS, records, at, LITTLE_ENDIAN);
      IntVector pairs =
          words
              .mul(p0)
              .add(words.lanewise(LSHR, 4).mul(p1))
              .add(words.lanewise(LSHR, 8).mul(p2).add(words.lanewise(LSHR, 12).mul(p3)))
              .reinterpretAsInts();
      // Adding an int's low half into its high half, then shifting, widens both at once.
      pairs
          .add(pairs.lanewise(LSHL, 16))
          .lanewise(ASHR, 16)
          .add(IntVector.fromArray(INTS, sums, i * INTS.length()).and(kept))
          .intoArray(sums, i * INTS.length());
    }
  }

  private static void finish(Probe probe, float[] out, int from, int size) {
    int[] sums = probe.sums;
    long[] factors = probe.factors;
    for (int i = 0; i < size; i++) {
      int dot = IntVector.fromArray(INTS, sums, i * INTS.length()).reduceLanes(ADD);
      out[from + i] = probe.distance(dot, factors[i]);
    }
  }

  @Override
  public float scale(int ordinal) {
    try {
      return records.get(FLOAT, ordinal * recordBytes + codeBytes);
    } catch (IllegalStateException e) {
      throw MappedPrefetcher.closed(records, e);
    }
  }
}
