package io.github.lucenecatapult.quantize;

import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * The ways to store a float vector in fewer bits. Rounding a vector that is already rounded gives
 * the same values again, so a merge may decode and encode freely.
 */
public enum Rounding {
  /** Little-endian IEEE half-precision floats. */
  HALF(16, 0x1p-14f, 65504) {
    @Override
    public int recordBytes(int dimension) {
      return dimension * Short.BYTES;
    }

    @Override
    public void encode(float[] vector, byte[] record) {
      for (int i = 0; i < vector.length; i++) {
        BitUtil.VH_LE_SHORT.set(record, i * Short.BYTES, Float.floatToFloat16(vector[i]));
      }
    }

    @Override
    public void decode(byte[] record, float[] vector) {
      Kernels.BEST.widenHalves(record, 0, vector);
    }
  },

  /** A signed byte for each coordinate, then the little-endian float that they are multiples of. */
  BYTE(8, 0x1p-119f, Float.MAX_VALUE) {
    @Override
    public int recordBytes(int dimension) {
      return dimension + Float.BYTES;
    }

    @Override
    public void encode(float[] vector, byte[] record) {
      // With its last 8 bits clear, the step times any byte is a float, with nothing to round.
      float step =
          Float.intBitsToFloat(Float.floatToRawIntBits(largest(vector) / Byte.MAX_VALUE) & ~0xFF);
      for (int i = 0; i < vector.length; i++) {
        float steps = step == 0 ? 0 : vector[i] / step;
        record[i] = (byte) Math.clamp(Math.round(steps), -Byte.MAX_VALUE, Byte.MAX_VALUE);
      }
      BitUtil.VH_LE_FLOAT.set(record, vector.length, step);
    }

    @Override
    public void decode(byte[] record, float[] vector) {
      float step = (float) BitUtil.VH_LE_FLOAT.get(record, vector.length);
      Kernels.BEST.widenBytes(record, 0, step, vector);
    }
  };

  private final int bits;

  /** A vector's largest magnitude must be in this range to be stored with full precision. */
  private final float min;

  private final float max;

  Rounding(int bits, float min, float max) {
    this.bits = bits;
    this.min = min;
    this.max = max;
  }

  /** Null for any other number of bits than 16 and 8. */
  public static @Nullable Rounding to(int bits) {
    return bits == HALF.bits ? HALF : bits == BYTE.bits ? BYTE : null;
  }

  public int bits() {
    return bits;
  }

  public abstract int recordBytes(int dimension);

  /** Takes a vector that has no {@link #misfit}. */
  public abstract void encode(float[] vector, byte[] record);

  public abstract void decode(byte[] record, float[] vector);

  /** Why a finite vector cannot be stored, or null if it can. */
  public @Nullable String misfit(float[] vector, VectorSimilarityFunction similarity) {
    float largest = largest(vector);
    if (largest > max) {
      return "has a value of magnitude %s, but %s bits hold at most %s"
          .formatted(largest, bits, max);
    }
    // To a distance, a tiny vector is as good as zero. To an angle or a product it is not.
    if (largest > 0 && largest < min && similarity != VectorSimilarityFunction.EUCLIDEAN) {
      return "has no value of magnitude %s or more, so %s bits would lose its direction"
          .formatted(min, bits);
    }
    return null;
  }

  private static float largest(float[] vector) {
    float largest = 0;
    for (float value : vector) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }
}
