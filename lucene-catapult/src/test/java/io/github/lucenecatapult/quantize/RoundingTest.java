package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Random;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.Test;

/** Vectors in 16 and 8 bits, and the kernels that decode them. */
public class RoundingTest {
  private static final List<Kernels> KERNELS = List.of(Kernels.PORTABLE, Kernels.BEST);

  private static float[] round(Rounding rounding, float[] vector) {
    byte[] record = new byte[rounding.recordBytes(vector.length)];
    float[] rounded = new float[vector.length];
    rounding.encode(vector, record);
    rounding.decode(record, rounded);
    return rounded;
  }

  @Test
  public void roundingAgainChangesNothing() {
    Random random = new Random(1);
    for (int i = 0; i < 4000; i++) {
      Rounding rounding = i % 2 == 0 ? Rounding.HALF : Rounding.BYTE;
      double scale = Math.pow(10, random.nextInt(-45, 38));
      float[] vector = Samples.gaussian(random, 1 + random.nextInt(40), scale);
      if (rounding.misfit(vector, VectorSimilarityFunction.EUCLIDEAN) == null) {
        float[] once = round(rounding, vector);
        assertArrayEquals(rounding + " at " + scale, once, round(rounding, once), 0);
      }
    }
  }

  @Test
  public void aByteIsWithinHalfAStepEvenOfTheLargestFloat() {
    float[] vector = {Float.MAX_VALUE, -Float.MAX_VALUE, 1e37f, 0};
    assertArrayEquals(vector, round(Rounding.BYTE, vector), Float.MAX_VALUE / 254);
    float[] small = {1, -0.3f, 0.001f};
    assertArrayEquals(small, round(Rounding.BYTE, small), 1f / 254);
  }

  @Test
  public void everyFiniteHalfIsDecodedAsTheJdkDoes() {
    int count = (1 << Short.SIZE) + 3;
    ByteBuffer halves = ByteBuffer.allocate(count * Short.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    float[] expected = new float[count];
    for (int i = 0; i < count; i++) {
      short half = Float.isFinite(Float.float16ToFloat((short) i)) ? (short) i : 0;
      halves.putShort(half);
      expected[i] = Float.float16ToFloat(half);
    }
    for (Kernels kernels : KERNELS) {
      float[] actual = new float[count];
      kernels.widenHalves(halves.array(), 0, actual);
      assertArrayEquals(expected, actual, 0);
    }
  }

  @Test
  public void bytesAreDecodedAsInAPlainLoop() {
    for (int dimension : Samples.DIMENSIONS) {
      byte[] bytes = new byte[dimension];
      new Random(dimension).nextBytes(bytes);
      for (Kernels kernels : KERNELS) {
        float[] actual = new float[dimension];
        kernels.widenBytes(bytes, 0, 0.375f, actual);
        for (int i = 0; i < dimension; i++) {
          assertEquals(bytes[i] * 0.375f, actual[i], 0);
        }
      }
    }
  }
}
