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
  private static final int CACHE_LINE = 64;

  private final MemorySegment records;

  /** The words of a code, rounded up to whole vectors. The excess meets zeros in the planes. */
  private final int span;

  SimdCodes(MemorySegment records, int length) {
    super(length);
    this.records = records;
    this.span = Math.ceilDiv(words, LANES) * LANES;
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
      Arrays.fill(probe.planes, 4 * span, 4 * span + words, (short) -1);
    }
    return probe.planes;
  }

  @Override
  public void score(Probe probe, int[] ordinals, int count, float[] out) {
    try {
      probe.touched = touch(ordinals, count);
      scoreCached(probe, ordinals, count, out);
    } catch (IllegalStateException e) {
      throw MappedPrefetcher.closed(records, e);
    }
  }

  /** Java has no prefetch instruction; independent loads have the same effect. */
  private int touch(int[] ordinals, int count) {
    int sum = 0;
    long last = recordBytes - 1;
    for (int i = 0; i < count; i++) {
      long at = ordinals[i] * recordBytes;
      sum +=
          records.get(ValueLayout.JAVA_BYTE, at)
              + records.get(ValueLayout.JAVA_BYTE, at + CACHE_LINE)
              + records.get(ValueLayout.JAVA_BYTE, at + Math.min(2 * CACHE_LINE, last))
              + records.get(ValueLayout.JAVA_BYTE, at + last);
    }
    return sum;
  }

  @Override
  public void scoreCached(Probe probe, int[] ordinals, int count, float[] out) {
    // An odd code out is scored twice, which costs less than a second kernel.
    for (int i = 0; i < count; i += 2) {
      int next = Math.min(i + 1, count - 1);
      long a = ordinals[i] * recordBytes;
      long b = ordinals[next] * recordBytes;
      long dots = dots(probe.planes, a, b);
      out[i] = distance(probe, (int) (dots >> 32), a);
      out[next] = distance(probe, (int) dots, b);
    }
  }

  private float distance(Probe probe, int dot, long at) {
    return probe.distance(
        dot, records.get(FLOAT, at + codeBytes), records.get(FLOAT, at + codeBytes + Float.BYTES));
  }

  /** The dot products of two codes, which share the loads of the query, in one long. */
  private long dots(short[] planes, long a, long b) {
    IntVector totalA = IntVector.zero(INTS);
    IntVector totalB = IntVector.zero(INTS);
    for (int j = 0; j < span; j += LANES) {
      ShortVector p0 = ShortVector.fromArray(SHORTS, planes, j);
      ShortVector p1 = ShortVector.fromArray(SHORTS, planes, span + j);
      ShortVector p2 = ShortVector.fromArray(SHORTS, planes, 2 * span + j);
      ShortVector p3 = ShortVector.fromArray(SHORTS, planes, 3 * span + j);
      ShortVector wordA = ShortVector.fromMemorySegment(SHORTS, records, a + 2L * j, LITTLE_ENDIAN);
      ShortVector wordB = ShortVector.fromMemorySegment(SHORTS, records, b + 2L * j, LITTLE_ENDIAN);
      IntVector sumA =
          wordA
              .mul(p0)
              .add(wordA.lanewise(LSHR, 4).mul(p1))
              .add(wordA.lanewise(LSHR, 8).mul(p2).add(wordA.lanewise(LSHR, 12).mul(p3)))
              .reinterpretAsInts();
      IntVector sumB =
          wordB
              .mul(p0)
              .add(wordB.lanewise(LSHR, 4).mul(p1))
              .add(wordB.lanewise(LSHR, 8).mul(p2).add(wordB.lanewise(LSHR, 12).mul(p3)))
              .reinterpretAsInts();
      // Adding an int's low half into its high half, then shifting, widens both at once.
      totalA = totalA.add(sumA.add(sumA.lanewise(LSHL, 16)).lanewise(ASHR, 16));
      totalB = totalB.add(sumB.add(sumB.lanewise(LSHL, 16)).lanewise(ASHR, 16));
    }
    return (long) totalA.reduceLanes(ADD) << 32 | Integer.toUnsignedLong(totalB.reduceLanes(ADD));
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
