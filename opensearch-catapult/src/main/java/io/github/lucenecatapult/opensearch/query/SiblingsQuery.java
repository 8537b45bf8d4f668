package io.github.lucenecatapult.opensearch.query;

import java.io.IOException;
import java.util.function.UnaryOperator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ScoreMode;
import org.apache.lucene.search.join.ToChildBlockJoinQuery;
import org.apache.lucene.search.join.ToParentBlockJoinQuery;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.lucene.search.Queries;

/** {@code expand_nested_docs}: scores all children of the parents that a nested search found. */
final class SiblingsQuery extends Query {
  private final Query bestChildren;
  private final BitSetProducer parents;
  private final @Nullable Query filter;
  private final UnaryOperator<Query> scoreAll;

  /**
   * @param scoreAll turns a set of documents into a query that scores their vectors
   */
  SiblingsQuery(
      Query bestChildren,
      BitSetProducer parents,
      @Nullable Query filter,
      UnaryOperator<Query> scoreAll) {
    this.bestChildren = bestChildren;
    this.parents = parents;
    this.filter = filter;
    this.scoreAll = scoreAll;
  }

  /** Runs the search first: its result, unlike the search, is safe to cache for a segment. */
  @Override
  public Query rewrite(IndexSearcher searcher) throws IOException {
    Query found = searcher.rewrite(bestChildren);
    Query theirParents = new ToParentBlockJoinQuery(found, parents, ScoreMode.None);
    Query siblings = new ToChildBlockJoinQuery(theirParents, parents);
    return scoreAll.apply(filter == null ? siblings : Queries.filtered(siblings, filter));
  }

  @Override
  public void visit(QueryVisitor visitor) {
    bestChildren.visit(visitor);
  }

  @Override
  public String toString(String field) {
    return "SiblingsQuery(" + bestChildren.toString(field) + ")";
  }

  /** The other members follow from {@code bestChildren}. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SiblingsQuery that && bestChildren.equals(that.bestChildren);
  }

  @Override
  public int hashCode() {
    return 31 * classHash() + bestChildren.hashCode();
  }
}
