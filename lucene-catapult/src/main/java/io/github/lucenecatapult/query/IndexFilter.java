package io.github.lucenecatapult.query;

import io.github.lucenecatapult.filter.Accepted;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchAllDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.Bits;
import org.jspecify.annotations.Nullable;

/** Runs a query's filter, if it has one. It is rewritten once, for all indexes of the reader. */
final class IndexFilter {
  private final IndexSearcher searcher;

  /** As rewritten, or null if it accepts all. */
  final @Nullable Query query;

  IndexFilter(IndexSearcher searcher, @Nullable Query filter) throws IOException {
    this.searcher = searcher;
    Query rewritten = filter == null ? null : searcher.rewrite(filter);
    this.query = rewritten instanceof MatchAllDocsQuery ? null : rewritten;
  }

  /** The accepted documents of each of an index's segments. */
  List<Accepted> accepted(IndexPart part) throws IOException {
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
    return new BooleanQuery.Builder()
        .add(filter, BooleanClause.Occur.FILTER)
        .add(new FieldExistsQuery(part.segments().getFirst().name()), BooleanClause.Occur.FILTER)
        .build();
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
