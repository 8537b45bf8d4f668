package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.CatapultKnnQuery;
import io.github.lucenecatapult.CatapultQueries;
import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.benchmarks.data.Request;
import java.io.IOException;
import java.util.Optional;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.knn.KnnSearchStrategy.Hnsw;

/** A search that goes through the library, and so through its shared registry. */
record CatapultEngine(String name, LuceneIndex index, boolean learns, Queries queries)
    implements Engine {
  /** Makes the Lucene query for a request. */
  interface Queries {
    Query create(Request request, int k, int width) throws IOException;
  }

  static CatapultSearchStrategy widened(CatapultSearchStrategy strategy, int width) {
    return width == DEFAULT_WIDTH ? strategy : strategy.withBeamWidth(width);
  }

  /** The stock query. At the default width and mode it has Lucene's default strategy. */
  static Queries stock(CatapultSearchStrategy strategy) {
    boolean plain = strategy.equals(CatapultSearchStrategy.DEFAULT);
    return (request, k, width) ->
        new KnnFloatVectorQuery(
            LuceneIndex.VECTOR_FIELD,
            request.vector(),
            k,
            request.filterQuery(),
            plain && width == DEFAULT_WIDTH ? Hnsw.DEFAULT : widened(strategy, width));
  }

  static Query ownQuery(Request request, int k, int width) {
    return new CatapultKnnQuery(
        LuceneIndex.VECTOR_FIELD,
        request.vector(),
        k,
        request.filterQuery(),
        widened(CatapultSearchStrategy.DEFAULT, width));
  }

  /** The strategy's beam does not apply to HNSW, where k is the only dial. */
  static Query ownQueryOnHnsw(Request request, int k, int width) {
    return ownQuery(request, Math.max(k, width), DEFAULT_WIDTH);
  }

  @Override
  public int[] search(Request request, int k, int width) throws IOException {
    Query query = queries.create(request, k, width);
    return switch (request.form()) {
      case BARE -> index.search(query, k);
      case WRAPPED -> index.searchWrapped(CatapultQueries.of(query), k);
      case NESTED -> index.search(CatapultQueries.nested(query, LuceneIndex.PARENTS::getBitSet), k);
    };
  }

  @Override
  public void settle() throws IOException {
    if (learns) {
      index.warm();
    }
  }

  private static Optional<CatapultRegistry.FieldStats> stats() {
    return Optional.ofNullable(CatapultRegistry.shared().stats().get(LuceneIndex.VECTOR_FIELD));
  }

  @Override
  public Counts counts() {
    return stats()
        .map(
            stats ->
                new Counts(
                    stats.vectorsScored(),
                    stats.nodesExpanded(),
                    stats.searches(),
                    stats.catapultHits(),
                    stats.backgroundNanos()))
        .orElse(Counts.ofScored(0));
  }

  @Override
  public double reportedRecall() {
    return stats().filter(_ -> learns).map(CatapultRegistry.FieldStats::recall).orElse(Double.NaN);
  }

  @Override
  public Optional<String> stableId() throws IOException {
    String library = Layout.libraryHash();
    return index.id().map(id -> id + name + library);
  }

  @Override
  public void forget() throws IOException {
    CatapultRegistry.shared().clear();
    index.warm();
  }
}
