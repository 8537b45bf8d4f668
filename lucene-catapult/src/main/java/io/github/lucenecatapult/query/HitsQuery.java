package io.github.lucenecatapult.query;

import io.github.lucenecatapult.util.SortedInts;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Objects;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.MatchNoDocsQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.search.ScorerSupplier;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** Matches the hits of a kNN query, in the reader that they came from, and explains their plan. */
final class HitsQuery extends Query {
  /** Ascending. */
  private final int[] docs;

  private final float[] scores;
  private float maxScore;
  private final Object readerId;
  private final @Nullable Object[] plans;

  private HitsQuery(ScoreDoc[] hits, Object readerId, @Nullable Object[] plans) {
    Arrays.sort(hits, Comparator.comparingInt(hit -> hit.doc));
    this.docs = new int[hits.length];
    this.scores = new float[hits.length];

    for (int i = 0; i < hits.length; i++) {
      docs[i] = hits[i].doc;
      scores[i] = hits[i].score;
      maxScore = Math.max(maxScore, scores[i]);
    }

    this.readerId = readerId;
    this.plans = plans;
  }

  /** Takes what to say about the search of each leaf. */
  static Query of(IndexReader reader, ScoreDoc[] hits, @Nullable Object[] plans) {
    return hits.length == 0
        ? new MatchNoDocsQuery("no vector matches")
        : new HitsQuery(hits, reader.getContext().id(), plans);
  }

  /** The index of the first hit from this document on. */
  private int from(int doc) {
    int found = Arrays.binarySearch(docs, doc);
    return found < 0 ? ~found : found;
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost) {
    if (searcher.getIndexReader().getContext().id() != readerId) {
      throw new IllegalStateException("this kNN query was rewritten for another reader");
    }
    return new Weight(this) {
      @Override
      public Explanation explain(LeafReaderContext leaf, int doc) {
        String plan = "plan: " + Objects.requireNonNullElse(plans[leaf.ord], "none");
        int index = Arrays.binarySearch(docs, leaf.docBase + doc);
        if (index < 0) {
          return Explanation.noMatch(
              plan, Explanation.noMatch("not in top " + docs.length + " docs"));
        }
        float score = boost * scores[index];
        return Explanation.match(
            score, plan, Explanation.match(score, "within top " + docs.length + " docs"));
      }

      @Override
      public int count(LeafReaderContext leaf) {
        return from(leaf.docBase + leaf.reader().maxDoc()) - from(leaf.docBase);
      }

      @Override
      public @Nullable ScorerSupplier scorerSupplier(LeafReaderContext leaf) {
        int start = from(leaf.docBase);
        int end = from(leaf.docBase + leaf.reader().maxDoc());
        Scorer scorer = scorerOf(new SortedInts(docs, start, end, leaf.docBase), boost);
        return start == end ? null : new DefaultScorerSupplier(scorer);
      }

      /** A filter that holds these hits must not be taken for the same one in a later reader. */
      @Override
      public boolean isCacheable(LeafReaderContext leaf) {
        return false;
      }
    };
  }

  private Scorer scorerOf(SortedInts hits, float boost) {
    return new Scorer() {

      @Override
      public int docID() {
        return hits.docID();
      }

      @Override
      public float score() {
        return boost * scores[hits.index()];
      }

      @Override
      public float getMaxScore(int upTo) {
        return boost * maxScore;
      }

      @Override
      public DocIdSetIterator iterator() {
        return hits;
      }
    };
  }

  @Override
  public void visit(QueryVisitor visitor) {
    visitor.visitLeaf(this);
  }

  @Override
  public String toString(String field) {
    return "HitsQuery[" + docs.length + " docs, from " + docs[0] + "]";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HitsQuery that
        && readerId == that.readerId
        && Arrays.equals(docs, that.docs)
        && Arrays.equals(scores, that.scores);
  }

  @Override
  public int hashCode() {
    return Objects.hash(classHash(), readerId, Arrays.hashCode(docs), Arrays.hashCode(scores));
  }
}
