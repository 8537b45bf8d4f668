package io.github.lucenecatapult;

import io.github.lucenecatapult.quantize.Metric;
import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;

/**
 * An optional replacement for {@link KnnFloatVectorQuery}. It gives a document the same score,
 * though as the search is approximate it may find other hits. It adds three things:
 *
 * <ul>
 *   <li>catapults for segments in Lucene's own HNSW format, with no reindexing;
 *   <li>each segment's plan, in {@link IndexSearcher#explain};
 *   <li>less work over many segments: each is asked for k hits at most, and skips those that others
 *       have already beaten.
 * </ul>
 */
public final class CatapultKnnQuery extends KnnFloatVectorQuery {
  private final CatapultSearchStrategy strategy;

  /**
   * Finds the k nearest documents.
   *
   * @param field a float vector field
   * @param target the query vector
   * @param k the number of hits
   */
  public CatapultKnnQuery(String field, float[] target, int k) {
    this(field, target, k, null);
  }

  /**
   * Finds the k nearest documents that match a filter.
   *
   * @param field a float vector field
   * @param target the query vector
   * @param k the number of hits
   * @param filter any query, or null
   */
  public CatapultKnnQuery(String field, float[] target, int k, @Nullable Query filter) {
    this(field, target, k, filter, CatapultSearchStrategy.DEFAULT);
  }

  /**
   * Finds the k nearest documents that match a filter, with the given strategy. In HNSW segments
   * its beam width does not apply, and {@link CatapultMode#BEST_HIT} acts as {@link
   * CatapultMode#NEIGHBORHOOD}.
   *
   * @param field a float vector field
   * @param target the query vector
   * @param k the number of hits
   * @param filter any query, or null
   * @param strategy the effort, mode and learning
   */
  public CatapultKnnQuery(
      String field,
      float[] target,
      int k,
      @Nullable Query filter,
      CatapultSearchStrategy strategy) {
    super(field, finite(field, target), k, filter, Objects.requireNonNull(strategy, "strategy"));
    this.strategy = strategy;
  }

  /** Lucene checks this too, but does not name the field. */
  private static float[] finite(String field, float[] target) {
    Metric.checkFinite(field, "query", Objects.requireNonNull(target, "target"));
    return target;
  }

  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    return new KnnExecution(this, target, strategy).run(searcher);
  }
}
