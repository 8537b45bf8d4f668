package io.github.lucenecatapult;

import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.lucene.util.VectorUtil;

/**
 * Seeded unit vectors shaped like text embeddings: overlapping clusters in a space of few
 * dimensions, spread over many, with a little noise.
 */
public final class Topics {
  public static final int DIMENSION = 64;
  static final int COUNT = 32;
  private static final int LATENT = 16;

  private final Random random;
  private final float[][] basis;
  private final float[][] centres;

  public Topics(long seed) {
    this(seed, DIMENSION);
  }

  Topics(long seed, int dimension) {
    random = new Random(seed);
    basis = many(LATENT, () -> gaussian(random, dimension, 1));
    centres = many(COUNT, () -> gaussian(random, LATENT, 1));
  }

  public float[] next() {
    return next(random.nextInt(COUNT));
  }

  float[] next(int topic) {
    float[] vector = gaussian(random, basis[0].length, 0.3);
    for (int i = 0; i < LATENT; i++) {
      float weight = centres[topic][i] + 0.7f * (float) random.nextGaussian();
      for (int d = 0; d < vector.length; d++) {
        vector[d] += weight * basis[i][d];
      }
    }
    return unit(vector);
  }

  public float[][] take(int count) {
    return many(count, this::next);
  }

  /** Queries that reword one of some questions, chosen by Zipf's law. None is an exact repeat. */
  Supplier<float[]> paraphrases(int questions) {
    return paraphrases(take(questions));
  }

  Supplier<float[]> paraphrases(float[][] questions) {
    return () -> unit(near(questions[zipf(random, questions.length)], 0.15));
  }

  /** A vector at about the given distance from another. */
  float[] near(float[] vector, double distance) {
    return sum(vector, gaussian(random, vector.length, distance / Math.sqrt(vector.length)));
  }

  /** A rank below the count, with a probability of about 1 / (rank + 1). */
  static int zipf(Random random, int count) {
    return (int) Math.pow(count + 1, random.nextDouble()) - 1;
  }

  static float[][] many(int count, Supplier<float[]> source) {
    return Stream.generate(source).limit(count).toArray(float[][]::new);
  }

  static float[] gaussian(Random random, int dimension, double deviation) {
    float[] vector = new float[dimension];
    for (int d = 0; d < dimension; d++) {
      vector[d] = (float) (deviation * random.nextGaussian());
    }
    return vector;
  }

  static float[] sum(float[] a, float[] b) {
    float[] sum = a.clone();
    VectorUtil.add(sum, b);
    return sum;
  }

  /** Lucene's own normalizing rounds differently once it is compiled, which no seed repeats. */
  static float[] unit(float[] vector) {
    double squared = 0;
    for (float value : vector) {
      squared += (double) value * value;
    }
    return times(1 / Math.sqrt(squared), vector);
  }

  static float[] times(double factor, float[] vector) {
    float[] product = new float[vector.length];
    for (int d = 0; d < vector.length; d++) {
      product[d] = (float) (factor * vector[d]);
    }
    return product;
  }
}
