package io.github.lucenecatapult.opensearch.warm;

import io.github.lucenecatapult.CatapultRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.lucene.util.IORunnable;
import org.jspecify.annotations.Nullable;
import org.opensearch.cluster.node.DiscoveryNode;
import org.opensearch.common.unit.TimeValue;
import org.opensearch.core.index.shard.ShardId;
import org.opensearch.index.IndexService;
import org.opensearch.index.IndexSettings;
import org.opensearch.index.engine.Engine;
import org.opensearch.index.shard.IndexEventListener;
import org.opensearch.index.shard.IndexShard;
import org.opensearch.index.shard.IndexShardState;
import org.opensearch.indices.cluster.IndicesClusterStateService.AllocatedIndices.IndexRemovalReason;
import org.opensearch.threadpool.ThreadPool;
import org.opensearch.transport.client.Client;

/**
 * Keeps a registry snapshot in each shard's folder, beside the Lucene index. It is only a hint: a
 * failure is logged, and the shard starts cold.
 */
public final class ShardSnapshots implements IndexEventListener {
  private static final Logger LOG = LogManager.getLogger(ShardSnapshots.class);

  /** What a crash loses at most. */
  private static final TimeValue INTERVAL = TimeValue.timeValueMinutes(10);

  private final Client client;
  private final Set<IndexShard> started = ConcurrentHashMap.newKeySet();

  /** The searches that each shard had served when it was last saved. */
  private final Map<ShardId, Long> savedAt = new ConcurrentHashMap<>();

  public ShardSnapshots(Client client, ThreadPool threads) {
    this.client = client;
    threads.scheduleWithFixedDelay(
        () -> started.forEach(this::saveIfSearched), INTERVAL, ThreadPool.Names.GENERIC);
  }

  static Path fileOf(IndexShard shard) {
    return shard.shardPath().getDataPath().resolve("catapult.snapshot");
  }

  /** Where the primary's snapshot waits for the recovery to end. */
  static Path fetchedFileOf(IndexShard shard) {
    return shard.shardPath().getDataPath().resolve("catapult.snapshot.fetched");
  }

  /** A copy may have kept its own segments, or got the primary's. Whatever fits them is taken. */
  private static void load(IndexShard shard) {
    for (Path file : List.of(fileOf(shard), fetchedFileOf(shard))) {
      attempt(
          "load",
          shard,
          () -> {
            if (Files.exists(file) && Files.size(file) > 0) {
              CatapultRegistry.shared().load(file);
            }
          });
    }
    attempt("tidy", shard, () -> Files.deleteIfExists(fetchedFileOf(shard)));
  }

  static void save(IndexShard shard) throws IOException {
    try (Engine.Searcher searcher = shard.acquireSearcher("catapult_snapshot")) {
      // The shard of a closed index shows no segments, and keeps what it saved as it closed.
      if (!searcher.getIndexReader().leaves().isEmpty()) {
        CatapultRegistry.shared().save(fileOf(shard), searcher.getIndexReader());
      }
    }
  }

  /** A copy recovers from its primary's files, so what the primary has learned fits it. */
  @Override
  public void beforeIndexShardRecovery(IndexShard shard, IndexSettings index) {
    DiscoveryNode source = shard.recoveryState().getSourceNode();
    if (source != null) {
      attempt("fetch", shard, () -> TransportSnapshotAction.fetch(client, source, shard));
    }
  }

  /** After recovery the segments are open, and no search has come yet. */
  @Override
  public void indexShardStateChanged(
      IndexShard shard,
      @Nullable IndexShardState before,
      IndexShardState now,
      @Nullable String reason) {
    if (now == IndexShardState.POST_RECOVERY) {
      load(shard);
    } else if (now == IndexShardState.STARTED) {
      started.add(shard);
    } else if (now == IndexShardState.CLOSED) {
      started.remove(shard);
      savedAt.remove(shard.shardId());
    }
  }

  /** The node is stopping, or the index closing. */
  @Override
  public void beforeIndexRemoved(IndexService index, IndexRemovalReason reason) {
    if (reason != IndexRemovalReason.DELETED && reason != IndexRemovalReason.FAILURE) {
      index.forEach(this::saveIfSearched);
    }
  }

  private void saveIfSearched(IndexShard shard) {
    long searches = shard.searchStats().getTotal().getQueryCount();
    if (started.contains(shard) && searches > savedAt.getOrDefault(shard.shardId(), 0L)) {
      savedAt.put(shard.shardId(), searches);
      attempt("save", shard, () -> save(shard));
    }
  }

  private static void attempt(String what, IndexShard shard, IORunnable work) {
    try {
      work.run();
    } catch (IOException | RuntimeException e) {
      LOG.warn(
          "{} could not {} its catapults, and may start cold: {}",
          shard.shardId(),
          what,
          e.toString());
    }
  }
}
