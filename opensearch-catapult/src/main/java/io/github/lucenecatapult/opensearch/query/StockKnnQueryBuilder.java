package io.github.lucenecatapult.opensearch.query;

import io.github.lucenecatapult.opensearch.mapper.StockField;
import java.io.IOException;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import org.opensearch.common.io.stream.BytesStreamOutput;
import org.opensearch.common.xcontent.XContentHelper;
import org.opensearch.common.xcontent.json.JsonXContent;
import org.opensearch.core.common.Strings;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.core.common.io.stream.StreamOutput;
import org.opensearch.core.xcontent.MediaTypeRegistry;
import org.opensearch.core.xcontent.XContentBuilder;
import org.opensearch.index.mapper.MappedFieldType;
import org.opensearch.index.mapper.Mapper;
import org.opensearch.index.query.AbstractQueryBuilder;
import org.opensearch.index.query.QueryBuilder;
import org.opensearch.index.query.QueryRewriteContext;
import org.opensearch.index.query.QueryShardContext;

/**
 * Stands in for a stock {@code knn} query on a shard, and runs it as {@code catapult_knn} would if
 * its field is served. On the wire and in logs it is the stock query.
 */
public final class StockKnnQueryBuilder extends AbstractQueryBuilder<StockKnnQueryBuilder> {
  public static final String NAME = "knn";

  private static final String EF_SEARCH_SETTING = "index.knn.algo_param.ef_search";

  /** Without its boost and its name, which this builder has taken over. */
  private final QueryBuilder stock;

  /**
   * @param stock is changed, so nothing else may hold it
   */
  public StockKnnQueryBuilder(QueryBuilder stock) {
    this.stock = stock;
    boost = stock.boost();
    queryName = stock.queryName();
    stock.boost(DEFAULT_BOOST).queryName(null);
  }

  @Override
  protected Query doToQuery(QueryShardContext context) throws IOException {
    // Making it costs little, and bad input gets the errors that clients know.
    Query theirs = stock.toQuery(context);
    StockKnn knn = new StockKnn(stock);
    if (!(field(context, knn.field()) instanceof StockField.Served served)
        || !Nesting.standsAtLevelOf(context, served.type().name())) {
      return theirs;
    }
    // Only k-NN's query gives its own segments their ef_search and their rescoring.
    if (!served.isConverted(StockField.segmentsOf(context.getIndexReader()))) {
      return theirs;
    }
    Integer efSearch =
        served.efSearch() != null
            ? served.efSearch()
            : context.getIndexSettings().getSettings().getAsInt(EF_SEARCH_SETTING, null);
    return new ShardQueryFactory(
            context, served.type(), knn.vector(), knn.parameters(efSearch), knn.filter())
        .create();
  }

  private static @Nullable StockField field(QueryShardContext context, String name) {
    MappedFieldType type = context.fieldMapper(name);
    if (type == null || context.searcher() == null) {
      return null;
    }
    Mapper mapper = context.getMapperService().documentMapper().mappers().getMapper(type.name());
    return StockField.of(mapper, context.getIndexSettings());
  }

  @Override
  protected QueryBuilder doRewrite(QueryRewriteContext context) throws IOException {
    QueryBuilder rewritten = stock.rewrite(context);
    if (rewritten == stock) {
      return this;
    }
    return rewritten.getWriteableName().equals(NAME)
        ? new StockKnnQueryBuilder(rewritten)
        : rewritten;
  }

  /** Writes what follows the boost and the name, which the superclass has written. */
  @Override
  protected void doWriteTo(StreamOutput out) throws IOException {
    try (BytesStreamOutput whole = new BytesStreamOutput()) {
      whole.setVersion(out.getVersion());
      stock.writeTo(whole);
      StreamInput in = whole.bytes().streamInput();
      in.readFloat();
      in.readOptionalString();
      in.transferTo(out);
    }
  }

  @Override
  protected void doXContent(XContentBuilder builder, Params params) throws IOException {
    String json = Strings.toString(MediaTypeRegistry.JSON, stock);
    builder.mapContents(XContentHelper.convertToMap(JsonXContent.jsonXContent, json, true));
  }

  @Override
  public String getWriteableName() {
    return NAME;
  }

  @Override
  protected boolean doEquals(StockKnnQueryBuilder other) {
    return stock.equals(other.stock);
  }

  @Override
  protected int doHashCode() {
    return stock.hashCode();
  }
}
