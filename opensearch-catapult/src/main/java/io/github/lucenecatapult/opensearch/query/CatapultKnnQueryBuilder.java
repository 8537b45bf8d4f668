package io.github.lucenecatapult.opensearch.query;

import io.github.lucenecatapult.opensearch.mapper.VectorFieldType;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.lucene.search.Queries;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.core.common.io.stream.StreamOutput;
import org.opensearch.core.xcontent.XContentBuilder;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.index.mapper.MappedFieldType;
import org.opensearch.index.query.AbstractQueryBuilder;
import org.opensearch.index.query.QueryBuilder;
import org.opensearch.index.query.QueryBuilderVisitor;
import org.opensearch.index.query.QueryBuilders;
import org.opensearch.index.query.QueryRewriteContext;
import org.opensearch.index.query.QueryShardContext;

/** The {@code catapult_knn} query as it travels from the coordinating node to the shards. */
public final class CatapultKnnQueryBuilder extends AbstractQueryBuilder<CatapultKnnQueryBuilder> {
  public static final String NAME = "catapult_knn";

  private final String field;
  private final float[] vector;
  private final KnnParameters parameters;
  private final @Nullable QueryBuilder filter;

  CatapultKnnQueryBuilder(
      String field, float[] vector, KnnParameters parameters, @Nullable QueryBuilder filter) {
    this.field = field;
    this.vector = vector;
    this.parameters = parameters;
    this.filter = filter;
  }

  public CatapultKnnQueryBuilder(StreamInput in) throws IOException {
    super(in);
    field = in.readString();
    vector = in.readFloatArray();
    parameters = KnnParameters.readFrom(in);
    filter = in.readOptionalNamedWriteable(QueryBuilder.class);
  }

  public static CatapultKnnQueryBuilder fromXContent(XContentParser parser) throws IOException {
    return new KnnQueryParser(parser).parse();
  }

  @Override
  protected void doWriteTo(StreamOutput out) throws IOException {
    out.writeString(field);
    out.writeFloatArray(vector);
    parameters.writeTo(out);
    out.writeOptionalNamedWriteable(filter);
  }

  @Override
  protected void doXContent(XContentBuilder builder, Params params) throws IOException {
    builder.startObject(NAME).startObject(field);
    builder.field("vector", vector);
    parameters.toXContent(builder);
    if (filter != null) {
      builder.field("filter", filter, params);
    }
    printBoostAndQueryName(builder);
    builder.endObject().endObject();
  }

  @Override
  protected Query doToQuery(QueryShardContext context) throws IOException {
    MappedFieldType mapped = context.fieldMapper(field);
    if (mapped == null) {
      if (parameters.ignoreUnmapped()) {
        return Queries.newMatchNoDocsQuery("unmapped field [" + field + "]");
      }
      throw new IllegalArgumentException(
          "unknown field [" + field + "]; set [ignore_unmapped] to skip indexes without it");
    }
    if (!(mapped.unwrap() instanceof VectorFieldType type)) {
      throw new IllegalArgumentException(
          "field [" + field + "] has type [" + mapped.typeName() + "], not [catapult_vector]");
    }
    type.check(vector);
    return new ShardQueryFactory(context, type, vector, parameters, filter).create();
  }

  @Override
  protected QueryBuilder doRewrite(QueryRewriteContext context) throws IOException {
    if (filter == null) {
      return this;
    }
    QueryBuilder rewritten = filter.rewrite(context);
    return rewritten == filter ? this : withFilter(rewritten);
  }

  /** A filter pushed down by an enclosing query joins the search, so that k hits pass it. */
  @Override
  public QueryBuilder filter(@Nullable QueryBuilder extra) {
    if (extra == null) {
      return this;
    }
    return withFilter(
        filter == null ? extra : QueryBuilders.boolQuery().filter(filter).filter(extra));
  }

  private CatapultKnnQueryBuilder withFilter(QueryBuilder newFilter) {
    return new CatapultKnnQueryBuilder(field, vector, parameters, newFilter)
        .boost(boost)
        .queryName(queryName);
  }

  @Override
  public void visit(QueryBuilderVisitor visitor) {
    visitor.accept(this);
    if (filter != null) {
      filter.visit(visitor.getChildVisitor(BooleanClause.Occur.FILTER));
    }
  }

  @Override
  public String getWriteableName() {
    return NAME;
  }

  @Override
  protected boolean doEquals(CatapultKnnQueryBuilder other) {
    return field.equals(other.field)
        && Arrays.equals(vector, other.vector)
        && parameters.equals(other.parameters)
        && Objects.equals(filter, other.filter);
  }

  @Override
  protected int doHashCode() {
    return Objects.hash(field, Arrays.hashCode(vector), parameters, filter);
  }
}
