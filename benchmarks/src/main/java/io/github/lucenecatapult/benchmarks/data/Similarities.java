package io.github.lucenecatapult.benchmarks.data;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import org.apache.lucene.index.VectorSimilarityFunction;

/** Picks a similarity for vectors that came without one, and checks that they suit it. */
final class Similarities {
  /** On the squared length; unit vectors that were stored as float16 are within it. */
  private static final double UNIT_TOLERANCE = 2e-3;

  private Similarities() {}

  static VectorSimilarityFunction guess(float[][] documents, Collection<float[][]> queries) {
    if (!allUnit(documents)) {
      return VectorSimilarityFunction.EUCLIDEAN;
    }
    return queries.stream().allMatch(Similarities::allUnit)
        ? VectorSimilarityFunction.DOT_PRODUCT
        : VectorSimilarityFunction.COSINE;
  }

  static void check(Path file, float[][] vectors, VectorSimilarityFunction similarity) {
    for (int row = 0; row < vectors.length; row++) {
      float squared = squaredLength(vectors[row]);
      String fault = null;
      if (squared > Float.MAX_VALUE / 4) {
        fault = "is so long that its distances overflow a float";
      } else if (similarity == VectorSimilarityFunction.COSINE && squared == 0) {
        fault = "is all zeros, which has no cosine";
      } else if (similarity == VectorSimilarityFunction.DOT_PRODUCT && !isUnit(vectors[row])) {
        fault = "is not of unit length, as dot-product needs; use cosine or maximum-inner-product";
      }
      if (fault != null) {
        throw VectorFiles.bad(file, "row " + row + " (counting from 0) " + fault);
      }
    }
  }

  private static boolean allUnit(float[][] vectors) {
    return Arrays.stream(vectors).allMatch(Similarities::isUnit);
  }

  private static boolean isUnit(float[] vector) {
    return Math.abs(squaredLength(vector) - 1) <= UNIT_TOLERANCE;
  }

  private static float squaredLength(float[] vector) {
    float sum = 0;
    for (float value : vector) {
      sum += value * value;
    }
    return sum;
  }
}
