package io.github.lucenecatapult.quantize;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** The float kernels, portable and SIMD, against plain loops. They must agree to the last bit. */
@RunWith(Parameterized.class)
public class KernelsTest {
  private static final List<Kernels> KERNELS =
      Stream.of(Kernels.PORTABLE, Kernels.BEST).distinct().toList();

  /** From subnormal to near the largest float. */
  private static final double[] MAGNITUDES = {0, 1e-42, 1e-20, 1, 1e19, 1e37};

  private final int length;
  private final Random random;

  public KernelsTest(int dimension) {
    length = Rotation.paddedLength(dimension);
    random = new Random(dimension);
  }

  @Parameterized.Parameters(name = "{0} dimensions")
  public static List<Integer> dimensions() {
    return Samples.DIMENSIONS;
  }

  @Test
  public void theButterflyGivesSumsAndDifferences() {
    int half = length / 2;
    for (double magnitude : MAGNITUDES) {
      float[] first = Samples.gaussian(random, half, magnitude);
      float[] shifted = Samples.gaussian(random, half, magnitude);
      float[] signs = new float[half];
      float[] sums = new float[half];
      float[] differences = new float[half];
      for (int i = 0; i < half; i++) {
        boolean flip = random.nextBoolean();
        signs[i] = flip ? -1 : 1;
        sums[i] = flip ? first[i] - shifted[i] : first[i] + shifted[i];
        differences[i] = flip ? first[i] + shifted[i] : first[i] - shifted[i];
      }
      for (Kernels kernels : KERNELS) {
        float[] actualSums = first.clone();
        float[] actualDifferences = new float[half];
        kernels.butterfly(actualSums, shifted, signs, actualDifferences);
        assertArrayEquals(kernels + " at " + magnitude, sums, actualSums, 0);
        assertArrayEquals(kernels + " at " + magnitude, differences, actualDifferences, 0);
      }
    }
  }

  @Test
  public void subtractingFindsTheLargestMagnitudeWhereverItIs() {
    for (double magnitude : MAGNITUDES) {
      for (int peak : new int[] {0, random.nextInt(length), length - 1}) {
        float[] vector = Samples.gaussian(random, length, magnitude);
        vector[peak] = (float) (-20 * magnitude);
        float[] centre = Samples.gaussian(random, length, magnitude);
        float weight = random.nextFloat(-1, 1);
        float[] expected = new float[length];
        float largest = 0;
        for (int i = 0; i < length; i++) {
          expected[i] = vector[i] - weight * centre[i];
          largest = Math.max(largest, Math.abs(expected[i]));
        }
        for (Kernels kernels : KERNELS) {
          String what = kernels + " at " + magnitude;
          float[] out = new float[length];
          assertEquals(what, largest, kernels.subtract(vector, weight, centre, out), 0);
          assertArrayEquals(what, expected, out, 0);
        }
      }
    }
  }

  @Test
  public void roundingGivesTheNearestLevel() {
    for (float unit : new float[] {1e-30f, 1, 1e30f}) {
      float[] values = new float[length];
      for (int i = 0; i < length; i++) {
        values[i] = unit * random.nextFloat(-127, 127);
      }
      assertRounds(values, 1 / unit);
      assertRounds(values, 0);
    }
  }

  @Test
  public void roundingHoldsAtTiesAndAtBothEnds() {
    for (float value : new float[] {-127, -126.5f, -0.5f, 0, 0.5f, 1.5f, 127}) {
      float[] values = new float[length];
      Arrays.fill(values, value);
      assertRounds(values, 1);
    }
  }

  private void assertRounds(float[] values, float factor) {
    int[] expected = new int[length];
    Arrays.setAll(expected, i -> (int) Math.rint(values[i] * factor));
    for (Kernels kernels : KERNELS) {
      int[] levels = new int[length];
      int sum = kernels.round(values, factor, levels);
      assertArrayEquals(kernels.toString(), expected, levels);
      assertEquals(kernels.toString(), Arrays.stream(expected).sum(), sum);
    }
  }
}
