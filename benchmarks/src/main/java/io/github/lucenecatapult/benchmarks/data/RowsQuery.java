package io.github.lucenecatapult.benchmarks.data;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.ConstantScoreScorer;
import org.apache.lucene.search.ConstantScoreWeight;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.apache.lucene.util.BitSetIterator;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/** Matches a fixed set of document numbers, from one bit set a segment. */
final class RowsQuery extends Query {
  private final FixedBitSet rows;
  private final Map<List<Integer>, Slice> slices = new HashMap<>();

  private record Slice(FixedBitSet docs, int count) {}

  RowsQuery(FixedBitSet rows) {
    this.rows = rows;
  }

  private synchronized Slice slice(int base, int length) {
    return slices.computeIfAbsent(
        List.of(base, length),
        _ -> {
          FixedBitSet docs = new FixedBitSet(length);
          FixedBitSet.orRange(rows, base, docs, 0, length);
          return new Slice(docs, docs.cardinality());
        });
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    return new ConstantScoreWeight(this, boost) {
      @Override
      public ScorerSupplier scorerSupplier(LeafReaderContext context) {
        Slice slice = slice(context.docBase, context.reader().maxDoc());
        DocIdSetIterator docs = new BitSetIterator(slice.docs(), slice.count());
        return new DefaultScorerSupplier(new ConstantScoreScorer(score(), scoreMode, docs));
      }

      @Override
      public boolean isCacheable(LeafReaderContext context) {
        return false;
      }
    };
  }

  @Override
  public void visit(QueryVisitor visitor) {
    visitor.visitLeaf(this);
  }

  @Override
  public String toString(String field) {
    return rows.cardinality() + " rows";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other == this;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }
}
