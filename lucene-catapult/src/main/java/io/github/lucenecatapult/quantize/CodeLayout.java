package io.github.lucenecatapult.quantize;

/**
 * Where a vector's codes lie in its record: little-endian 16-bit words, then a scale and a bias.
 *
 * <p>Each nibble holds {@link #groups} codes. Code {@code g} of nibble {@code p} of word {@code j}
 * is that of coordinate {@code (4g + p) * words + j}. So a shift and a mask turn one group of
 * narrow codes into words of 4-bit codes, and one kernel serves every width of code and of vector.
 *
 * @param length the {@linkplain Rotation#paddedLength length} of a rotated vector
 * @param bits 1, 2 or 4 for a coordinate
 */
public record CodeLayout(int length, int bits) {
  public static final int MAX_BITS = 4;

  public static CodeLayout of(int dimension, int bits) {
    return new CodeLayout(Rotation.paddedLength(dimension), bits);
  }

  public static boolean supports(int bits) {
    return bits == 1 || bits == 2 || bits == MAX_BITS;
  }

  /** In whole longs. */
  int words() {
    return Math.ceilDiv(length * bits, Long.SIZE) * (Long.SIZE / Short.SIZE);
  }

  public int recordBytes() {
    return words() * Short.BYTES + 2 * Float.BYTES;
  }

  int groups() {
    return MAX_BITS / bits;
  }

  int maxCode() {
    return (1 << bits) - 1;
  }

  /** A coordinate is about {@code scale * (code - midCode)}. */
  float midCode() {
    return maxCode() / 2f;
  }

  /** The step, in standard deviations, at which the levels best fit a normal distribution. */
  double step() {
    return switch (bits) {
      case 1 -> 1.596;
      case 2 -> 0.996;
      default -> 0.335;
    };
  }

  /** How many times the error of 4-bit codes these have. */
  public float coarseness() {
    return (float) (step() / new CodeLayout(length, MAX_BITS).step());
  }

  /** The mean square of a code about its middle. */
  float energy() {
    return switch (bits) {
      case 1 -> 0.25f;
      case 2 -> 0.9f;
      default -> 9;
    };
  }
}
