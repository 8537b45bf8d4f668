package io.github.lucenecatapult.query;

import io.github.lucenecatapult.knn.KnnSearch;
import io.github.lucenecatapult.knn.Report;
import io.github.lucenecatapult.search.Steering;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TimeLimitingKnnCollectorManager;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.TopKnnCollectorManager;
import org.jspecify.annotations.Nullable;

/** Runs a kNN query: as one search for each index in the reader, and by Lucene for what is left. */
public final class KnnExecution {
  private KnnExecution() {}

  /** Returns a query that matches the hits, with their scores. */
  public static Query run(IndexSearcher searcher, KnnRequest request) throws IOException {
    IndexPart.Split split =
        IndexPart.split(searcher.getIndexReader(), request.field(), request.target());
    // What explain says of each leaf. It is put into words only when it is asked for.
    @Nullable Object[] plans = new Object[searcher.getIndexReader().leaves().size()];
    List<TopDocs> found = new ArrayList<>(1);
    IndexFilter filter = new IndexFilter(searcher, request.filter());
    for (IndexPart part : split.parts()) {
      found.add(search(searcher, part, request, filter, plans));
    }
    if (!split.others().isEmpty()) {
      found.add(
          new OtherLeaves(request.withFilter(filter.query()), split.others(), plans)
              .search(searcher));
    }
    TopDocs hits =
        found.size() == 1
            ? found.getFirst()
            : TopDocs.merge(request.k(), found.toArray(TopDocs[]::new));
    return HitsQuery.of(searcher.getIndexReader(), hits.scoreDocs, plans);
  }

  private static TopDocs search(
      IndexSearcher searcher,
      IndexPart part,
      KnnRequest request,
      IndexFilter filter,
      @Nullable Object[] plans)
      throws IOException {
    request.target().check(part.segments().getFirst());
    // Lucene's collector takes memory for k hits at once, and the index may have far fewer.
    int k = Math.min(request.k(), part.size());
    KnnCollector collector =
        new TimeLimitingKnnCollectorManager(
                new TopKnnCollectorManager(k, searcher), searcher.getTimeout())
            .newCollector(Integer.MAX_VALUE, null, part.leaves().getFirst());
    Report report =
        new KnnSearch(
                part.segments(),
                part.reader(),
                filter.accepted(part),
                request.options(),
                Steering.NONE)
            .run(request.target(), collector);
    for (LeafReaderContext leaf : part.leaves()) {
      plans[leaf.ord] = report;
    }
    return collector.topDocs();
  }
}
