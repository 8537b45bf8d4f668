package io.github.lucenecatapult.opensearch.stock;

import io.github.lucenecatapult.opensearch.mapper.CatapultIndex;
import io.github.lucenecatapult.opensearch.query.StockKnnQueryBuilder;
import java.io.IOException;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.opensearch.action.search.SearchTransportService;
import org.opensearch.cluster.metadata.IndexMetadata;
import org.opensearch.cluster.service.ClusterService;
import org.opensearch.common.io.stream.BytesStreamOutput;
import org.opensearch.core.common.bytes.BytesReference;
import org.opensearch.core.common.io.stream.NamedWriteable;
import org.opensearch.core.common.io.stream.NamedWriteableAwareStreamInput;
import org.opensearch.core.common.io.stream.NamedWriteableRegistry;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.index.query.QueryBuilder;
import org.opensearch.search.builder.SearchSourceBuilder;
import org.opensearch.search.fetch.ShardFetchSearchRequest;
import org.opensearch.search.internal.ShardSearchRequest;
import org.opensearch.search.query.QuerySearchRequest;
import org.opensearch.transport.TransportInterceptor;
import org.opensearch.transport.TransportRequest;
import org.opensearch.transport.TransportRequestHandler;

/**
 * Swaps the {@code knn} queries of a search as it reaches a shard that has opted in. The request's
 * body is written out and read back, which visits every query in it: in aggregations, rescorers and
 * other plugins' compound queries too. Alias filters and document security are not in the body, and
 * are applied later as ever.
 */
public final class QuerySwap implements TransportInterceptor {
  private static final Set<String> ACTIONS =
      Set.of(
          SearchTransportService.QUERY_ACTION_NAME,
          SearchTransportService.DFS_ACTION_NAME,
          SearchTransportService.QUERY_ID_ACTION_NAME,
          SearchTransportService.FETCH_ID_ACTION_NAME);

  /** Room for a vector of some 1,000 dimensions. */
  private static final int USUAL_BODY_BYTES = 4608;

  private final ClusterService cluster;
  private final NamedWriteableRegistry readers;

  public QuerySwap(ClusterService cluster, NamedWriteableRegistry readers) {
    this.cluster = cluster;
    this.readers = readers;
  }

  @Override
  public <T extends TransportRequest> TransportRequestHandler<T> interceptHandler(
      String action, String executor, boolean forceExecution, TransportRequestHandler<T> handler) {
    if (!ACTIONS.contains(action)) {
      return handler;
    }
    return (request, channel, task) -> {
      ShardSearchRequest search = searchOf(request);
      if (search != null && search.source() != null && hasOptedIn(search)) {
        search.source(swapped(search.source()));
      }
      handler.messageReceived(request, channel, task);
    };
  }

  private static @Nullable ShardSearchRequest searchOf(TransportRequest request) {
    return switch (request) {
      case ShardSearchRequest search -> search;
      case QuerySearchRequest afterDfs -> afterDfs.shardSearchRequest();
      case ShardFetchSearchRequest fetch -> fetch.getShardSearchRequest();
      default -> null;
    };
  }

  private boolean hasOptedIn(ShardSearchRequest search) {
    IndexMetadata index = cluster.state().metadata().index(search.shardId().getIndex());
    return index != null && CatapultIndex.isStock(index.getSettings());
  }

  private SearchSourceBuilder swapped(SearchSourceBuilder body) throws IOException {
    try (BytesStreamOutput out = new BytesStreamOutput(USUAL_BODY_BYTES)) {
      body.writeTo(out);
      // The output's own stream would read the vector byte by byte.
      StreamInput in = StreamInput.wrap(BytesReference.toBytes(out.bytes()));
      return new SearchSourceBuilder(
          new NamedWriteableAwareStreamInput(in, readers) {
            @Override
            public <C extends NamedWriteable> C readNamedWriteable(Class<C> category, String name)
                throws IOException {
              C read = super.readNamedWriteable(category, name);
              return category == QueryBuilder.class && name.equals(StockKnnQueryBuilder.NAME)
                  ? category.cast(new StockKnnQueryBuilder((QueryBuilder) read))
                  : read;
            }
          });
    }
  }
}
