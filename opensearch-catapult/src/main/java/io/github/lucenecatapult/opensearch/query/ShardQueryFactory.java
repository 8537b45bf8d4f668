package io.github.lucenecatapult.opensearch.query;

import static io.github.lucenecatapult.opensearch.mapper.VectorFieldType.toBytes;
import static java.util.Objects.requireNonNull;

import io.github.lucenecatapult.CatapultKnnQuery;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.opensearch.mapper.VectorFieldType;
import org.apache.lucene.search.ByteVectorSimilarityQuery;
import org.apache.lucene.search.DoubleValuesSource;
import org.apache.lucene.search.FloatVectorSimilarityQuery;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.RescoreTopNQuery;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.DiversifyingChildrenByteKnnVectorQuery;
import org.apache.lucene.search.join.DiversifyingChildrenFloatKnnVectorQuery;
import org.jspecify.annotations.Nullable;
import org.opensearch.index.query.QueryShardContext;

/** Chooses the Lucene query for one {@code catapult_knn} on one shard. */
final class ShardQueryFactory {
  /** Lucene's default for how far past the radius a radial search walks. */
  private static final float DEFAULT_DECAY = 0.5f;

  /** With this decay, a radial search scores every document that passes its filter. */
  private static final float EXHAUSTIVE_DECAY = 1f;

  private final VectorFieldType type;
  private final float[] vector;
  private final KnnParameters parameters;
  private final CatapultSearchStrategy strategy;
  private final @Nullable Query filter;

  ShardQueryFactory(
      VectorFieldType type, float[] vector, KnnParameters parameters, @Nullable Query filter) {
    this.type = type;
    this.vector = vector;
    this.parameters = parameters;
    this.strategy = parameters.strategy();
    this.filter = filter;
  }

  Query create(QueryShardContext context) {
    if (context.getParentFilter() == null && parameters.expandNestedDocs()) {
      throw new IllegalArgumentException("[expand_nested_docs] needs an enclosing [nested] query");
    }
    Integer k = parameters.k();
    return k == null
        ? radial(lowestScore(), DEFAULT_DECAY, filter)
        : new DeferredQuery(nearest(k, context));
  }

  private Query nearest(int k, QueryShardContext context) {
    BitSetProducer parents = context.getParentFilter();
    if (parents == null
        && !type.holdsBytes()
        && HnswBaseline.isUsedBy(context.getIndexSettings())) {
      return HnswBaseline.query(type.name(), vector, k, parameters.efSearch(), filter);
    }
    int depth = parameters.depth(k);
    Query hits = parents == null ? bestDocuments(depth) : bestChildren(depth, parents);
    if (depth > k) {
      hits = new RescoreTopNQuery(hits, DoubleValuesSource.SCORES, k);
    }
    return parents != null && parameters.expandNestedDocs()
        ? new SiblingsQuery(hits, parents, filter, this::scoreAll)
        : hits;
  }

  private Query bestDocuments(int k) {
    return type.holdsBytes()
        ? new KnnByteVectorQuery(type.name(), toBytes(vector), k, filter, strategy)
        : new CatapultKnnQuery(type.name(), vector, k, filter, strategy);
  }

  private float lowestScore() {
    Float minScore = parameters.minScore();
    return minScore != null
        ? type.space().checkScore(minScore)
        : type.space().scoreAtDistance(requireNonNull(parameters.maxDistance()));
  }

  private Query bestChildren(int k, BitSetProducer parents) {
    return type.holdsBytes()
        ? new DiversifyingChildrenByteKnnVectorQuery(
            type.name(), toBytes(vector), filter, k, parents, strategy)
        : new DiversifyingChildrenFloatKnnVectorQuery(
            type.name(), vector, filter, k, parents, strategy);
  }

  private Query scoreAll(Query documents) {
    return radial(Float.NEGATIVE_INFINITY, EXHAUSTIVE_DECAY, documents);
  }

  private Query radial(float lowestScore, float decay, @Nullable Query accepted) {
    return type.holdsBytes()
        ? new ByteVectorSimilarityQuery(
            type.name(), toBytes(vector), lowestScore, decay, accepted, strategy)
        : new FloatVectorSimilarityQuery(
            type.name(), vector, lowestScore, decay, accepted, strategy);
  }
}
