package io.github.lucenecatapult.query;

import io.github.lucenecatapult.knn.Options;
import io.github.lucenecatapult.search.Target;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * What a kNN query asks for.
 *
 * @param strategy the query's own, for segments in other formats
 * @param seedsOtherFormats whether those segments get catapults instead
 */
public record KnnRequest(
    String field,
    Target target,
    int k,
    @Nullable Query filter,
    Options options,
    @Nullable KnnSearchStrategy strategy,
    boolean seedsOtherFormats) {
  KnnRequest withFilter(@Nullable Query other) {
    return new KnnRequest(field, target, k, other, options, strategy, seedsOtherFormats);
  }
}
