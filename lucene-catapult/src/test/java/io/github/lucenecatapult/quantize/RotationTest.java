package io.github.lucenecatapult.quantize;

import static io.github.lucenecatapult.quantize.Samples.dot;
import static io.github.lucenecatapult.quantize.Samples.rotated;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.Random;
import org.junit.Test;

public class RotationTest {
  private final Random random = new Random(1);

  @Test
  public void keepsLengthsAndAngles() {
    for (int dimension : Samples.DIMENSIONS) {
      for (double magnitude : new double[] {1e-30, 1, 1e30}) {
        float[] a = Samples.gaussian(random, dimension, magnitude);
        float[] b = Samples.gaussian(random, dimension, magnitude);
        float[] rotatedA = rotated(a);
        String what = dimension + " dimensions at " + magnitude;
        assertEquals(what, 1, dot(rotatedA, rotatedA) / dot(a, a), 1e-5);
        assertEquals(what, dot(a, b), dot(rotatedA, rotated(b)), 1e-5 * (dot(a, a) + dot(b, b)));
      }
    }
  }

  @Test
  public void spreadsOneCoordinateOverAll() {
    for (int dimension : Samples.DIMENSIONS) {
      float[] spike = new float[dimension];
      spike[random.nextInt(dimension)] = 1;
      float[] spread = rotated(spike);
      for (float value : spread) {
        double deviations = Math.abs(value) * Math.sqrt(spread.length);
        assertTrue(dimension + " dimensions: " + deviations + " deviations", deviations < 6);
      }
    }
  }

  @Test
  public void reusedBuffersLeaveNoTrace() {
    for (int dimension : Samples.DIMENSIONS) {
      Rotation rotation = new Rotation(dimension);
      float[] out = new float[Rotation.paddedLength(dimension)];
      rotation.rotate(Samples.gaussian(random, dimension, 1e9), out);
      float[] vector = Samples.gaussian(random, dimension, 1);
      rotation.rotate(vector, out);
      assertArrayEquals(rotated(vector), out, 0);
    }
  }
}
