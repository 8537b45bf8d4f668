package io.github.lucenecatapult.benchmarks;

import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.benchmarks.data.VectorFiles;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.junit.function.ThrowingRunnable;

/** Random vectors, and files of them. */
public final class Samples {
  private Samples() {}

  public static float[][] gaussian(Random random, int rows, int dimensions) {
    float[][] vectors = new float[rows][dimensions];
    for (float[] vector : vectors) {
      for (int i = 0; i < dimensions; i++) {
        vector[i] = (float) random.nextGaussian();
      }
    }
    return vectors;
  }

  public static Path fbin(Path file, float[][] rows) throws IOException {
    VectorFiles.writeFbin(file, rows);
    return file;
  }

  public static void assertRefused(String cause, ThrowingRunnable action) {
    String message = assertThrows(BadInputException.class, action).getMessage();
    assertTrue(message, message.contains(cause));
  }
}
