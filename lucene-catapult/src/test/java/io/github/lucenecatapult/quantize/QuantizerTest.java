package io.github.lucenecatapult.quantize;

import static io.github.lucenecatapult.quantize.Samples.dot;
import static io.github.lucenecatapult.quantize.Samples.gaussian;
import static io.github.lucenecatapult.quantize.Samples.rotated;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.VectorUtil;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Estimated distances against exact ones, in units of the error that {@link Probe} states. */
public class QuantizerTest {
  private static final List<VectorSimilarityFunction> SIMILARITIES =
      List.of(EUCLIDEAN, MAXIMUM_INNER_PRODUCT);
  private static final double NEAR = 0.3;
  private static final double FAR = 3;

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private final Random random = new Random(1);

  /** Near queries are the test: a scale that fits the vector badly shrinks their inner product. */
  @Test
  public void estimatesAreUnbiased() throws IOException {
    for (VectorSimilarityFunction similarity : SIMILARITIES) {
      for (double noise : new double[] {NEAR, FAR}) {
        double[] errors = errors(metric(similarity, 385), 1000, 1, noise);
        assertEquals(similarity + ", " + noise, 0, Arrays.stream(errors).sum() / 1000, 0.12);
      }
    }
  }

  /** Under about 12 dimensions the stated error is too small; HardDataTest holds recall there. */
  @Test
  public void estimatesAreWithinTheStatedErrorUpToTheLargestSize() throws IOException {
    for (VectorSimilarityFunction similarity : SIMILARITIES) {
      for (int dimension : new int[] {17, 33, 129, 1001, 16_000}) {
        for (double noise : new double[] {NEAR, FAR}) {
          assertWithinStatedError(metric(similarity, dimension), 1, noise);
        }
      }
    }
  }

  @Test
  public void estimatesAreWithinTheStatedErrorAtAnyMagnitude() throws IOException {
    for (VectorSimilarityFunction similarity : SIMILARITIES) {
      for (double magnitude : new double[] {1e-12, 1e12}) {
        assertWithinStatedError(metric(similarity, 200), magnitude, FAR);
      }
    }
  }

  @Test
  public void aQueryTooLongForFloatsIsNotEstimated() {
    float[] query = gaussian(random, 128, 1e30);
    assertFalse(Quantizer.canRank((float) dot(query, query)));
  }

  private void assertWithinStatedError(Metric metric, double magnitude, double noise)
      throws IOException {
    double[] errors = errors(metric, 100, magnitude, noise);
    String what = metric + " at " + magnitude + ", noise " + noise + ": ";
    double deviation = Math.sqrt(Arrays.stream(errors).map(e -> e * e).sum() / errors.length);
    assertTrue(what + "deviation " + deviation, deviation < 1.3);
    double worst = Arrays.stream(errors).map(Math::abs).max().orElseThrow();
    assertTrue(what + "worst " + worst, worst < 5);
  }

  /** Scores each of some off-centre vectors against a query that is a noisy copy of it. */
  private double[] errors(Metric metric, int count, double magnitude, double noise)
      throws IOException {
    int length = Rotation.paddedLength(metric.dimension());
    float[] offset = gaussian(random, metric.dimension(), 2 * magnitude);
    List<float[]> vectors = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      vectors.add(near(offset, magnitude));
    }
    Quantizer quantizer =
        Quantizer.fit(
            new Vectors(FloatVectorValues.fromFloats(vectors, metric.dimension()), metric), count);
    List<byte[]> records = new ArrayList<>();
    for (float[] vector : vectors) {
      records.add(new byte[new CodeLayout(length, 4).recordBytes()]);
      quantizer.encode(rotated(vector), records.getLast());
    }

    double[] errors = new double[count];
    try (Directory directory = new MMapDirectory(folder.getRoot().toPath());
        IndexInput stored = Samples.store(directory, records)) {
      Codes codes = Codes.open(stored, new CodeLayout(length, 4));
      Probe probe = new Probe(length);
      float[] estimate = new float[1];
      for (int i = 0; i < count; i++) {
        float[] query = near(vectors.get(i), noise * magnitude);
        assertTrue(Quantizer.canRank((float) dot(query, query)));
        quantizer.prepare(rotated(query), (float) dot(query, query), probe);
        codes.load(probe);
        codes.score(probe, new int[] {i}, 1, estimate);
        double exact = distance(metric, query, vectors.get(i));
        errors[i] = (estimate[0] - exact) / probe.error(estimate[0], codes.scale(i));
      }
    }
    return errors;
  }

  private float[] near(float[] vector, double deviation) {
    float[] moved = gaussian(random, vector.length, deviation);
    VectorUtil.add(moved, vector);
    return moved;
  }

  private static double distance(Metric metric, float[] a, float[] b) {
    return metric.isInnerProduct() ? -dot(a, b) : dot(a, a) - 2 * dot(a, b) + dot(b, b);
  }

  private static Metric metric(VectorSimilarityFunction similarity, int dimension) {
    return new Metric(similarity, VectorEncoding.FLOAT32, dimension);
  }
}
