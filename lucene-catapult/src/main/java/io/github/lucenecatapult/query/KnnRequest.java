package io.github.lucenecatapult.query;

import io.github.lucenecatapult.knn.KnnSearch;
import io.github.lucenecatapult.knn.Options;
import io.github.lucenecatapult.search.Outcome;
import io.github.lucenecatapult.search.Steering;
import io.github.lucenecatapult.search.Target;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TimeLimitingKnnCollectorManager;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.apache.lucene.search.knn.TopKnnCollectorManager;
import org.jspecify.annotations.Nullable;

/**
 * A kNN query, which runs as one search for each index in a reader, and by Lucene for the rest.
 *
 * @param strategy the query's own, for segments that Lucene searches
 * @param seedsOtherFormats whether those in other formats get catapults instead
 */
public record KnnRequest(
    String field,
    Target target,
    int k,
    Options options,
    @Nullable KnnSearchStrategy strategy,
    boolean seedsOtherFormats) {
  /** Returns a query that matches the hits, with their scores. */
  public Query run(IndexSearcher searcher, @Nullable Query restriction) throws IOException {
    IndexPart.Split split = IndexPart.split(searcher.getIndexReader(), field, target);
    // What explain says of each leaf. It is put into words only when it is asked for.
    @Nullable Object[] plans = new Object[searcher.getIndexReader().leaves().size()];
    List<TopDocs> found = new ArrayList<>(1);
    IndexFilter filter = new IndexFilter(searcher, restriction);
    for (IndexPart part : split.parts()) {
      found.add(search(searcher, part, filter, plans));
    }
    if (!split.others().isEmpty()) {
      found.add(new OtherLeaves(this, filter.query, split.others(), plans).search(searcher));
    }
    TopDocs[] all = found.toArray(TopDocs[]::new);
    TopDocs hits = all.length == 1 ? all[0] : TopDocs.merge(k, all);
    return HitsQuery.of(searcher.getIndexReader(), hits.scoreDocs, plans);
  }

  private TopDocs search(
      IndexSearcher searcher, IndexPart part, IndexFilter filter, @Nullable Object[] plans)
      throws IOException {
    // Lucene's collector takes memory for k hits at once, and the index may have far fewer.
    KnnCollectorManager best =
        new TopKnnCollectorManager(Math.min(k, View.sizeOf(part.segments())), searcher);
    KnnCollector collector =
        new TimeLimitingKnnCollectorManager(best, searcher.getTimeout())
            .newCollector(Integer.MAX_VALUE, null, part.leaves().getFirst());
    Outcome outcome =
        new KnnSearch(part.segments(), part.reader(), options, Steering.NONE)
            .run(target, filter.accepted(part), collector);
    part.leaves().forEach(leaf -> plans[leaf.ord] = outcome);
    return collector.topDocs();
  }
}
