package io.github.lucenecatapult.query;

import io.github.lucenecatapult.filter.Accepted;
import io.github.lucenecatapult.knn.KnnSearch;
import io.github.lucenecatapult.search.Outcome;
import io.github.lucenecatapult.search.Steering;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.TimeLimitingKnnCollectorManager;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.Weight;
import org.apache.lucene.search.knn.KnnCollectorManager;
import org.apache.lucene.search.knn.TopKnnCollectorManager;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Runs a kNN query: as one search for each index in the reader, and by Lucene for what is left. */
public final class KnnExecution {
  private final IndexSearcher searcher;

  /** The filter, rewritten once for all indexes; null if it accepts all. */
  private final @Nullable Query query;

  public KnnExecution(IndexSearcher searcher, @Nullable Query filter) throws IOException {
    this.searcher = searcher;
    Query rewritten = filter == null ? null : searcher.rewrite(filter);
    this.query = rewritten instanceof MatchAllDocsQuery ? null : rewritten;
  }

  /** Returns a query that matches the hits, with their scores. */
  public Query run(KnnRequest request) throws IOException {
    IndexReader reader = searcher.getIndexReader();
    IndexPart.Split split = IndexPart.split(reader, request.field(), request.target());
    // What explain says of each leaf. It is put into words only when it is asked for.
    @Nullable Object[] plans = new Object[reader.leaves().size()];
    List<TopDocs> found = new ArrayList<>(1);
    for (IndexPart part : split.parts()) {
      found.add(search(request, part, plans));
    }
    if (!split.others().isEmpty()) {
      found.add(new OtherLeaves(request, query, split.others(), plans).search(searcher));
    }
    TopDocs[] all = found.toArray(TopDocs[]::new);
    TopDocs hits = all.length == 1 ? all[0] : TopDocs.merge(request.k(), all);
    return HitsQuery.of(reader, hits.scoreDocs, plans);
  }

  private TopDocs search(KnnRequest request, IndexPart part, @Nullable Object[] plans)
      throws IOException {
    // Lucene's collector takes memory for k hits at once, and the index may have far fewer.
    int k = Math.min(request.k(), View.sizeOf(part.segments()));
    KnnCollectorManager best = new TopKnnCollectorManager(k, searcher);
    KnnCollector collector =
        new TimeLimitingKnnCollectorManager(best, searcher.getTimeout())
            .newCollector(Integer.MAX_VALUE, null, part.leaves().getFirst());
    Outcome outcome =
        new KnnSearch(part.segments(), part.reader(), request.options(), Steering.NONE)
            .run(request.target(), accepted(part), collector);
    part.leaves().forEach(leaf -> plans[leaf.ord] = outcome);
    return collector.topDocs();
  }

  /** The accepted documents of each of an index's segments. */
  private List<Accepted> accepted(IndexPart part) throws IOException {
    long live = 0;
    long documents = 0;
    long vectors = 0;
    for (int i = 0; i < part.leaves().size(); i++) {
      live += part.leaves().get(i).reader().numDocs();
      documents += part.leaves().get(i).reader().maxDoc();
      vectors += part.segments().get(i).size();
    }
    // Documents without a vector would make the filter look wider than it is.
    Query matching =
        query == null || vectors == documents ? query : searcher.rewrite(withVector(query, part));
    Weight weight =
        matching == null ? null : searcher.createWeight(matching, ScoreMode.COMPLETE_NO_SCORES, 1);
    List<Accepted> accepted = new ArrayList<>(part.leaves().size());
    for (LeafReaderContext leaf : part.leaves()) {
      accepted.add(accepted(leaf, weight, Accepted.hidesMost(live, documents)));
    }
    return accepted;
  }

  private static Query withVector(Query filter, IndexPart part) {
    Query exists = new FieldExistsQuery(part.segments().getFirst().name());
    return new BooleanQuery.Builder().add(filter, Occur.FILTER).add(exists, Occur.FILTER).build();
  }

  /** If the reader hides most documents, its live ones are taken for part of the filter. */
  private static Accepted accepted(
      LeafReaderContext leaf, @Nullable Weight weight, boolean hidesMost) throws IOException {
    int maxDoc = leaf.reader().maxDoc();
    Bits live = leaf.reader().getLiveDocs();
    if (weight == null && !hidesMost) {
      return new Accepted(null, maxDoc, live, maxDoc, leaf.docBase);
    }
    AcceptDocs passing =
        AcceptDocs.fromIteratorSupplier(
            () -> iterator(leaf, weight), hidesMost ? live : null, maxDoc);
    return Accepted.passing(passing, hidesMost ? null : live, maxDoc, leaf.docBase);
  }

  private static DocIdSetIterator iterator(LeafReaderContext leaf, @Nullable Weight weight)
      throws IOException {
    if (weight == null) {
      return DocIdSetIterator.all(leaf.reader().maxDoc());
    }
    Scorer scorer = weight.scorer(leaf);
    return scorer == null ? DocIdSetIterator.empty() : scorer.iterator();
  }
}
