package io.github.lucenecatapult.query;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.search.Scope;
import io.github.lucenecatapult.segments.SearchableField;
import io.github.lucenecatapult.segments.Segments;
import io.github.lucenecatapult.util.Hashes;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.index.KnnVectorValues;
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

/** Runs a query's filter, if it has one, over the leaves of one index. */
final class IndexFilter {
  private final IndexPart part;
  private final @Nullable Query query;
  private final @Nullable Weight weight;

  /** Whether the reader hides so much that its live documents are taken for part of the filter. */
  private final boolean hidesMost;

  IndexFilter(IndexSearcher searcher, IndexPart part, @Nullable Query filter) throws IOException {
    this.part = part;
    long live = 0;
    long documents = 0;
    long vectors = 0;
    for (int i = 0; i < part.leaves().size(); i++) {
      live += part.leaves().get(i).reader().numDocs();
      documents += part.leaves().get(i).reader().maxDoc();
      vectors += part.fields().get(i).size();
    }
    hidesMost = Matches.hidesMost(live, documents);
    Query rewritten = filter == null ? null : searcher.rewrite(filter);
    query = rewritten instanceof MatchAllDocsQuery ? null : rewritten;
    // Documents without a vector would make the filter look wider than it is.
    Query matching =
        query == null || vectors == documents ? query : searcher.rewrite(withVector(query, part));
    weight =
        matching == null ? null : searcher.createWeight(matching, ScoreMode.COMPLETE_NO_SCORES, 1);
  }

  private static Query withVector(Query filter, IndexPart part) {
    return new BooleanQuery.Builder()
        .add(filter, BooleanClause.Occur.FILTER)
        .add(new FieldExistsQuery(part.fields().getFirst().name()), BooleanClause.Occur.FILTER)
        .build();
  }

  Scope scope(Segments segments) throws IOException {
    Scope.Leaf[] leaves = new Scope.Leaf[segments.count()];
    for (int i = 0; i < leaves.length; i++) {
      leaves[i] = leaf(part.leaves().get(i), segments.field(i));
    }
    return new Scope(segments, leaves, () -> key(leaves));
  }

  private Scope.Leaf leaf(LeafReaderContext leaf, SearchableField field) throws IOException {
    int maxDoc = leaf.reader().maxDoc();
    Bits live = leaf.reader().getLiveDocs();
    AcceptDocs passing =
        weight == null && !hidesMost
            ? null
            : AcceptDocs.fromIteratorSupplier(
                () -> iterator(leaf), hidesMost ? live : null, maxDoc);
    KnnVectorValues values = field.exact().borrow();
    Matches matches = new Matches(passing, hidesMost ? null : live, values, maxDoc);
    return new Scope.Leaf(values, matches, leaf.docBase);
  }

  private DocIdSetIterator iterator(LeafReaderContext leaf) throws IOException {
    if (weight == null) {
      return DocIdSetIterator.all(leaf.reader().maxDoc());
    }
    Scorer scorer = weight.scorer(leaf);
    return scorer == null ? DocIdSetIterator.empty() : scorer.iterator();
  }

  /**
   * A filter that Lucene could cache always has the same matches in a segment, so it is known by
   * its query, through refreshes and merges. Any other is known by the documents that it matches.
   */
  private long key(Scope.Leaf[] leaves) throws IOException {
    if (query != null && !hidesMost && isCacheable(part.leaves())) {
      return Hashes.of(query.toString(), query.hashCode());
    }
    long key = 0;
    for (Scope.Leaf leaf : leaves) {
      key = Hashes.step(key, leaf.matches().fingerprint());
    }
    return key;
  }

  private boolean isCacheable(List<LeafReaderContext> leaves) {
    for (LeafReaderContext leaf : leaves) {
      if (weight == null || !weight.isCacheable(leaf)) {
        return false;
      }
    }
    return true;
  }
}
