package io.github.lucenecatapult.opensearch.query;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.QueryVisitor;
import org.apache.lucene.search.join.BitSetProducer;
import org.apache.lucene.search.join.ToChildBlockJoinQuery;
import org.opensearch.common.lucene.search.Queries;
import org.opensearch.index.mapper.ObjectMapper;
import org.opensearch.index.query.NestedQueryBuilder;
import org.opensearch.index.query.QueryBuilder;
import org.opensearch.index.query.QueryShardContext;
import org.opensearch.index.search.OpenSearchToParentBlockJoinQuery;

/**
 * Makes a query's filter match the Lucene documents that hold the vectors. In a nested field those
 * are children, while the filter may speak of their fields, of their ancestors' fields, or of both.
 * A level of nesting is named by its path.
 */
final class Nesting {
  private static final String ROOT = "";

  private final QueryShardContext context;
  private final String vectorLevel;

  /** Throws if the query stands at another level than the field, where it could match nothing. */
  Nesting(QueryShardContext context, String vectorField) {
    this.context = context;
    this.vectorLevel = levelOf(context, vectorField);
    if (!standsAtLevelOf(context, vectorField)) {
      throw new IllegalArgumentException(
          "field ["
              + vectorField
              + "] must be searched "
              + (vectorLevel.equals(ROOT)
                  ? "outside of any [nested] query"
                  : "inside a [nested] query with path [" + vectorLevel + "]"));
    }
  }

  static boolean standsAtLevelOf(QueryShardContext context, String field) {
    ObjectMapper scope = context.nestedScope().getObjectMapper();
    return levelOf(context, field).equals(scope == null ? ROOT : scope.fullPath());
  }

  Query toFilter(QueryBuilder filter) throws IOException {
    if (vectorLevel.equals(ROOT)) {
      return filter.toQuery(context);
    }
    // As in the k-NN plugin, this form chooses among the children, and not among their parents.
    if (filter instanceof NestedQueryBuilder nested && nested.path().equals(vectorLevel)) {
      return nested.query().toQuery(context);
    }
    return toVectorLevel(toQueryAtRoot(filter));
  }

  private Query toQueryAtRoot(QueryBuilder filter) throws IOException {
    BitSetProducer parents = context.getParentFilter();
    Deque<ObjectMapper> left = new ArrayDeque<>();
    while (context.nestedScope().getObjectMapper() != null) {
      left.push(context.nestedScope().previousLevel());
    }
    context.setParentFilter(null);
    try {
      return filter.toQuery(context);
    } finally {
      context.setParentFilter(parents);
      left.forEach(context.nestedScope()::nextLevel);
    }
  }

  /** Goes clause by clause, since a negated condition on a parent is true of every child. */
  private Query toVectorLevel(Query query) {
    if (query instanceof BoostQuery boosted) {
      return toVectorLevel(boosted.getQuery());
    }
    if (query instanceof ConstantScoreQuery constant) {
      return toVectorLevel(constant.getQuery());
    }
    if (query instanceof BooleanQuery bool) {
      BooleanQuery.Builder builder = new BooleanQuery.Builder();
      for (BooleanClause clause : bool) {
        builder.add(toVectorLevel(clause.query()), clause.occur());
      }
      return builder.setMinimumNumberShouldMatch(bool.getMinimumNumberShouldMatch()).build();
    }
    String level = levelOf(query);
    if (level.equals(vectorLevel)) {
      return query;
    }
    Query ancestors =
        vectorLevel.startsWith(level + ".")
            ? context.getObjectMapper(level).nestedTypeFilter()
            : Queries.newNonNestedFilter();
    return new ToChildBlockJoinQuery(
        Queries.filtered(query, ancestors), context.bitsetFilter(ancestors));
  }

  /** The level of the fields that a query reads, or the root if there is no one such level. */
  private String levelOf(Query query) {
    Set<String> levels = new HashSet<>();
    query.visit(
        new QueryVisitor() {
          @Override
          public boolean acceptField(String field) {
            levels.add(levelOf(context, field));
            return false;
          }

          @Override
          public QueryVisitor getSubVisitor(BooleanClause.Occur occur, Query parent) {
            return parent instanceof OpenSearchToParentBlockJoinQuery ? EMPTY_VISITOR : this;
          }
        });
    return levels.size() == 1 ? levels.iterator().next() : ROOT;
  }

  private static String levelOf(QueryShardContext context, String field) {
    for (int dot = field.lastIndexOf('.'); dot > 0; dot = field.lastIndexOf('.', dot - 1)) {
      ObjectMapper object = context.getObjectMapper(field.substring(0, dot));
      if (object != null && object.nested().isNested()) {
        return object.fullPath();
      }
    }
    return ROOT;
  }
}
