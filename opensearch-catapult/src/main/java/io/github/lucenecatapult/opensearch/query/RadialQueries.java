package io.github.lucenecatapult.opensearch.query;

import static io.github.lucenecatapult.opensearch.mapper.VectorFieldType.toBytes;

import io.github.lucenecatapult.opensearch.mapper.VectorFieldType;
import java.lang.reflect.Constructor;
import org.apache.lucene.search.ByteVectorSimilarityQuery;
import org.apache.lucene.search.FloatVectorSimilarityQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * Makes Lucene's similarity queries. On Lucene 10.3 they take no strategy, and their two floats are
 * the scores to walk to and to keep; later, the score to keep and a decay.
 */
final class RadialQueries {
  /** Lucene's default for how far past the radius a search walks. */
  private static final float DECAY = 0.5f;

  /** With this decay, a search scores every document that passes its filter. */
  private static final float EXHAUSTIVE_DECAY = 1f;

  /** How far the k-NN plugin walks on Lucene 10.3, as a share of the score to keep. */
  private static final float TRAVERSAL_SHARE = 0.95f;

  private static final @Nullable Constructor<? extends Query> FLOATS =
      withStrategy(FloatVectorSimilarityQuery.class, float[].class);
  private static final @Nullable Constructor<? extends Query> BYTES =
      withStrategy(ByteVectorSimilarityQuery.class, byte[].class);

  private final VectorFieldType type;
  private final float[] vector;
  private final KnnSearchStrategy strategy;

  RadialQueries(VectorFieldType type, float[] vector, KnnSearchStrategy strategy) {
    this.type = type;
    this.vector = vector;
    this.strategy = strategy;
  }

  private static @Nullable Constructor<? extends Query> withStrategy(
      Class<? extends Query> query, Class<?> target) {
    try {
      return query.getConstructor(
          String.class, target, float.class, float.class, Query.class, KnnSearchStrategy.class);
    } catch (NoSuchMethodException e) {
      return null;
    }
  }

  Query within(float lowestScore, @Nullable Query filter) {
    return create(lowestScore, DECAY, filter);
  }

  Query scoreAll(Query documents) {
    return create(Float.NEGATIVE_INFINITY, EXHAUSTIVE_DECAY, documents);
  }

  private Query create(float lowestScore, float decay, @Nullable Query filter) {
    Constructor<? extends Query> constructor = type.holdsBytes() ? BYTES : FLOATS;
    if (constructor == null) {
      float walkTo = Math.min(lowestScore, TRAVERSAL_SHARE * lowestScore);
      return type.holdsBytes()
          ? new ByteVectorSimilarityQuery(type.name(), toBytes(vector), walkTo, lowestScore, filter)
          : new FloatVectorSimilarityQuery(type.name(), vector, walkTo, lowestScore, filter);
    }
    try {
      Object target = type.holdsBytes() ? toBytes(vector) : vector;
      return constructor.newInstance(type.name(), target, lowestScore, decay, filter, strategy);
    } catch (ReflectiveOperationException e) {
      throw new IllegalArgumentException("Lucene refused the radial query", e);
    }
  }
}
