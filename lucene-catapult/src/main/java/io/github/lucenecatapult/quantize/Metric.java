package io.github.lucenecatapult.quantize;

import io.github.lucenecatapult.util.LuceneCompat;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.VectorUtil;

/**
 * A field's similarity, seen as a distance: the squared Euclidean distance (of unit vectors, under
 * cosine) or the negated inner product. Smaller is nearer.
 */
public record Metric(VectorSimilarityFunction similarity, VectorEncoding encoding, int dimension) {

  public static Metric of(FieldInfo field) {
    LuceneCompat.checkEncoding(field.name, field.getVectorEncoding());
    return new Metric(
        field.getVectorSimilarityFunction(), field.getVectorEncoding(), field.getVectorDimension());
  }

  public boolean isCosine() {
    return similarity == VectorSimilarityFunction.COSINE;
  }

  public boolean isInnerProduct() {
    return similarity == VectorSimilarityFunction.DOT_PRODUCT
        || similarity == VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
  }

  /** The distance at which Lucene gives this score; infinite for a score that anything beats. */
  public float distance(float score) {
    if (score < 0) {
      return Float.POSITIVE_INFINITY;
    }
    return switch (similarity) {
      case EUCLIDEAN -> 1 / score - 1;
      case COSINE -> 4 - 4 * score;
      case DOT_PRODUCT ->
          encoding == VectorEncoding.BYTE ? (0.5f - score) * dimension * (1 << 15) : 1 - 2 * score;
      case MAXIMUM_INNER_PRODUCT -> score >= 1 ? 1 - score : 1 / score - 1;
    };
  }

  /** Under cosine, scales the vector to unit length in place. A zero vector stays as it is. */
  public void normalize(float[] vector) {
    if (!isCosine()) {
      return;
    }
    float squared = VectorUtil.dotProduct(vector, vector);
    if (squared > 1e-30f && squared < 1e30f) {
      float factor = (float) (1 / Math.sqrt(squared));
      for (int i = 0; i < vector.length; i++) {
        vector[i] *= factor;
      }
      return;
    }
    double wide = 0;
    for (float value : vector) {
      wide += (double) value * value;
    }
    for (int i = 0; wide > 0 && i < vector.length; i++) {
      vector[i] = (float) (vector[i] / Math.sqrt(wide));
    }
  }

  /**
   * Refuses a vector that this metric cannot score.
   *
   * @param role "query" or "document", for the message
   */
  public void check(String field, String role, float[] vector) {
    checkDimension(field, role, vector.length);
    checkDirection(field, role, checkFinite(field, role, vector) == 0);
  }

  /** Refuses a vector that is not finite, and returns the largest magnitude in it. */
  public static float checkFinite(String field, String role, float[] vector) {
    // As integers, NaN and infinity are above every finite magnitude, and the loop has no exit.
    int largest = 0;
    for (float value : vector) {
      largest = Math.max(largest, Float.floatToRawIntBits(value) & Integer.MAX_VALUE);
    }
    float magnitude = Float.intBitsToFloat(largest);
    for (int i = 0; !Float.isFinite(magnitude); i++) {
      if (!Float.isFinite(vector[i])) {
        throw refusal(field, role, "is not finite: " + vector[i] + " at index " + i);
      }
    }
    return magnitude;
  }

  /** As {@link #check(String, String, float[])}, for bytes. */
  public void check(String field, String role, byte[] vector) {
    checkDimension(field, role, vector.length);
    int bits = 0;
    for (byte value : vector) {
      bits |= value;
    }
    checkDirection(field, role, bits == 0);
  }

  private void checkDimension(String field, String role, int length) {
    if (length != dimension) {
      throw new IllegalArgumentException(
          "field \"%s\": vector %s dimension: %s differs from field dimension: %s"
              .formatted(field, role, length, dimension));
    }
  }

  private void checkDirection(String field, String role, boolean zero) {
    if (zero && isCosine()) {
      throw refusal(field, role, "is a zero vector, for which cosine similarity is undefined");
    }
  }

  /** The error for a vector that cannot be taken, with its cause. */
  public static IllegalArgumentException refusal(String field, String role, String cause) {
    return new IllegalArgumentException(
        "field \"" + field + "\": the " + role + " vector " + cause);
  }
}
