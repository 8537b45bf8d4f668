package io.github.lucenecatapult;

import java.io.IOException;
import java.util.Map;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.FilterWeight;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Weight;
import org.jspecify.annotations.Nullable;

/** The hits of a {@link CatapultKnnQuery}, whose explanation also tells each segment's plan. */
final class ExplainedHits extends Query {
  private final Query hits;
  private final Map<Integer, String> plansByLeaf;

  ExplainedHits(Query hits, Map<Integer, String> plansByLeaf) {
    this.hits = hits;
    this.plansByLeaf = plansByLeaf;
  }

  @Override
  public Weight createWeight(IndexSearcher searcher, ScoreMode scoreMode, float boost)
      throws IOException {
    return new FilterWeight(this, hits.createWeight(searcher, scoreMode, boost)) {
      @Override
      public Explanation explain(LeafReaderContext leaf, int doc) throws IOException {
        Explanation hit = in.explain(leaf, doc);
        String plan = "plan: " + plansByLeaf.getOrDefault(leaf.ord, "none");
        return hit.isMatch()
            ? Explanation.match(hit.getValue(), plan, hit)
            : Explanation.noMatch(plan, hit);
      }

      @Override
      public int count(LeafReaderContext leaf) throws IOException {
        return in.count(leaf);
      }
    };
  }

  @Override
  public void visit(QueryVisitor visitor) {
    hits.visit(visitor);
  }

  @Override
  public String toString(String field) {
    return hits.toString(field);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ExplainedHits that && hits.equals(that.hits);
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + hits.hashCode();
  }
}
