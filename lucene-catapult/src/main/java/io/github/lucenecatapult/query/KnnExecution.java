package io.github.lucenecatapult.query;

import io.github.lucenecatapult.link.Linking;
import io.github.lucenecatapult.search.Report;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.search.Search;
import io.github.lucenecatapult.search.SearchOptions;
import io.github.lucenecatapult.segments.Segments;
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

/** Runs a kNN query: as one search for each index in the reader, and by Lucene for what is left. */
public final class KnnExecution {
  private KnnExecution() {}

  /** Returns a query that matches the hits, with their scores. */
  public static Query run(IndexSearcher searcher, KnnRequest request) throws IOException {
    IndexPart.Split split =
        IndexPart.split(searcher.getIndexReader(), request.field(), request.target());
    // What explain says of each leaf. It is put into words only when it is asked for.
    Object[] plans = new Object[searcher.getIndexReader().leaves().size()];
    List<TopDocs> found = new ArrayList<>(1);
    for (IndexPart part : split.parts()) {
      found.add(search(searcher, part, request, plans));
    }
    if (!split.others().isEmpty()) {
      found.add(new OtherLeaves(request, split.others(), plans).search(searcher));
    }
    TopDocs hits =
        found.size() == 1
            ? found.getFirst()
            : TopDocs.merge(request.k(), found.toArray(TopDocs[]::new));
    return HitsQuery.of(searcher.getIndexReader(), hits.scoreDocs, plans);
  }

  private static TopDocs search(
      IndexSearcher searcher, IndexPart part, KnnRequest request, Object[] plans)
      throws IOException {
    request.target().check(part.fields().getFirst());
    Segments segments =
        request.options().mode() == SearchOptions.Mode.OFF
            ? Segments.inSequence(part.fields())
            : Segments.ofIndex(part.fields());
    Linking.start(segments);
    // Lucene's collector takes memory for k hits at once, and the index may have far fewer.
    int k = Math.min(request.k(), segments.limit());
    KnnCollector collector =
        new TimeLimitingKnnCollectorManager(
                new TopKnnCollectorManager(k, searcher), searcher.getTimeout())
            .newCollector(Integer.MAX_VALUE, null, part.leaves().getFirst());
    Scope scope = new IndexFilter(searcher, part, request.filter()).scope(segments);
    Report report = Search.run(scope, request.options(), request.target(), collector);
    for (LeafReaderContext leaf : part.leaves()) {
      plans[leaf.ord] = report;
    }
    return collector.topDocs();
  }
}
