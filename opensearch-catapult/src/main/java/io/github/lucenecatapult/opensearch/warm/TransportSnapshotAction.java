package io.github.lucenecatapult.opensearch.warm;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.jspecify.annotations.Nullable;
import org.opensearch.action.ActionListenerResponseHandler;
import org.opensearch.action.ActionRequest;
import org.opensearch.action.ActionRequestValidationException;
import org.opensearch.action.ActionType;
import org.opensearch.action.support.ActionFilters;
import org.opensearch.action.support.HandledTransportAction;
import org.opensearch.cluster.node.DiscoveryNode;
import org.opensearch.common.inject.Inject;
import org.opensearch.common.unit.TimeValue;
import org.opensearch.core.action.ActionListener;
import org.opensearch.core.action.ActionResponse;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.core.common.io.stream.StreamOutput;
import org.opensearch.core.index.shard.ShardId;
import org.opensearch.index.shard.IndexShard;
import org.opensearch.indices.IndicesService;
import org.opensearch.tasks.Task;
import org.opensearch.threadpool.ThreadPool;
import org.opensearch.transport.TransportService;
import org.opensearch.transport.client.Client;

/** Copies a shard's snapshot from another node, a piece at a time. It has no REST route. */
public final class TransportSnapshotAction
    extends HandledTransportAction<TransportSnapshotAction.Request, TransportSnapshotAction.Piece> {
  public static final ActionType<Piece> TYPE =
      new ActionType<>("internal:catapult/snapshot", Piece::new);

  private static final int PIECE_BYTES = 1 << 20;
  private static final TimeValue PATIENCE = TimeValue.timeValueSeconds(30);

  private final TransportService transport;
  private final IndicesService indices;

  @Inject
  public TransportSnapshotAction(
      TransportService transport, ActionFilters filters, IndicesService indices) {
    super(TYPE.name(), transport, filters, Request::new, ThreadPool.Names.GENERIC);
    this.transport = transport;
    this.indices = indices;
  }

  /** Fetches the snapshot of a shard's copy on another node. It is empty if there is none. */
  static void fetch(Client client, DiscoveryNode source, IndexShard shard) throws IOException {
    Path file = ShardSnapshots.fetchedFileOf(shard);
    Path partial =
        Files.createDirectories(shard.shardPath().getDataPath())
            .resolve(file.getFileName() + ".partial");
    try {
      try (OutputStream out = Files.newOutputStream(partial)) {
        for (long offset = 0, length = PIECE_BYTES; length == PIECE_BYTES; offset += length) {
          byte[] bytes =
              client
                  .execute(TYPE, new Request(source, shard.shardId(), offset))
                  .actionGet(PATIENCE)
                  .bytes;
          out.write(bytes);
          length = bytes.length;
        }
      }
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  @Override
  protected void doExecute(Task task, Request request, ActionListener<Piece> listener) {
    if (request.node.equals(transport.getLocalNode())) {
      ActionListener.completeWith(listener, () -> read(request));
    } else {
      transport.sendRequest(
          request.node,
          TYPE.name(),
          request,
          new ActionListenerResponseHandler<>(listener, Piece::new));
    }
  }

  /** If the file is saved again between two pieces, the copy fails its checksum and is not used. */
  private Piece read(Request request) throws IOException {
    IndexShard shard =
        indices.indexServiceSafe(request.shard.getIndex()).getShard(request.shard.id());
    if (request.offset == 0) {
      ShardSnapshots.save(shard);
    }
    if (Files.notExists(ShardSnapshots.fileOf(shard))) {
      return new Piece(new byte[0]);
    }
    try (InputStream in = Files.newInputStream(ShardSnapshots.fileOf(shard))) {
      in.skipNBytes(request.offset);
      return new Piece(in.readNBytes(PIECE_BYTES));
    }
  }

  /** Asks a node for the piece at an offset. */
  public static final class Request extends ActionRequest {
    private final DiscoveryNode node;
    private final ShardId shard;
    private final long offset;

    Request(DiscoveryNode node, ShardId shard, long offset) {
      this.node = node;
      this.shard = shard;
      this.offset = offset;
    }

    Request(StreamInput in) throws IOException {
      super(in);
      node = new DiscoveryNode(in);
      shard = new ShardId(in);
      offset = in.readVLong();
    }

    @Override
    public void writeTo(StreamOutput out) throws IOException {
      super.writeTo(out);
      node.writeTo(out);
      shard.writeTo(out);
      out.writeVLong(offset);
    }

    @Override
    public @Nullable ActionRequestValidationException validate() {
      return null;
    }
  }

  /** Only the last one is short. */
  public static final class Piece extends ActionResponse {
    private final byte[] bytes;

    Piece(byte[] bytes) {
      this.bytes = bytes;
    }

    Piece(StreamInput in) throws IOException {
      bytes = in.readByteArray();
    }

    @Override
    public void writeTo(StreamOutput out) throws IOException {
      out.writeByteArray(bytes);
    }
  }
}
