package io.github.lucenecatapult.opensearch.mapper;

import java.util.Locale;
import java.util.stream.Stream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.VectorUtil;
import org.jspecify.annotations.Nullable;

/** The spaces of the k-NN plugin's Lucene engine, under its names and with its scores. */
public enum SpaceType {
  L2(VectorSimilarityFunction.EUCLIDEAN),
  COSINESIMIL(VectorSimilarityFunction.COSINE),
  INNERPRODUCT(VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT);

  private final VectorSimilarityFunction similarity;

  SpaceType(VectorSimilarityFunction similarity) {
    this.similarity = similarity;
  }

  /** Null for a space that Lucene does not have. */
  static @Nullable SpaceType named(String name) {
    return Stream.of(values())
        .filter(space -> space.toString().equals(name))
        .findAny()
        .orElse(null);
  }

  VectorSimilarityFunction similarity() {
    return similarity;
  }

  /** The lowest score that a query's {@code max_distance} admits. */
  public float scoreAtDistance(float distance) {
    if (distance < 0 && this != INNERPRODUCT) {
      throw new IllegalArgumentException(
          "[max_distance] must be at least 0 in space [" + this + "], got [" + distance + "]");
    }
    return switch (this) {
      case L2 -> 1 / (1 + distance);
      case COSINESIMIL -> (2 - distance) / 2;
      // The Lucene engine reads this "distance" as the least inner product.
      case INNERPRODUCT -> VectorUtil.scaleMaxInnerProductScore(distance);
    };
  }

  /** Returns a query's {@code min_score}, unless no vector in this space can reach it. */
  public float checkScore(float score) {
    if (score > 1 && this != INNERPRODUCT) {
      throw new IllegalArgumentException(
          "[min_score] must be at most 1 in space [" + this + "], got [" + score + "]");
    }
    return score;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
