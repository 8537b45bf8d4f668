package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.graph.HeapGraph;
import java.io.IOException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Where one graph lies in the graph file. From {@code offset}: a row of {@code degree} ordinals for
 * each node, padded with -1; for a label, the ordinal of each node; and, if there are
 * near-duplicates, a bit for each node.
 */
record GraphMeta(
    int nodeCount,
    int degree,
    int medoid,
    boolean isLabel,
    boolean hasNearDuplicates,
    long offset) {

  /** With rows of the default length, none straddles a page. */
  private static final int ALIGNMENT = 128;

  long rowsLength() {
    return (long) nodeCount * degree * Integer.BYTES;
  }

  long membersLength() {
    return isLabel ? (long) nodeCount * Integer.BYTES : 0;
  }

  long length() {
    return rowsLength()
        + membersLength()
        + (hasNearDuplicates ? Math.ceilDiv(nodeCount, Byte.SIZE) : 0);
  }

  /** Writes a graph whose nodes are the given ordinals, or all the field's if that is null. */
  static GraphMeta store(HeapGraph graph, int degree, int @Nullable [] members, IndexOutput out)
      throws IOException {
    long offset = out.alignFilePointer(ALIGNMENT);
    int[] row = new int[graph.maxDegree()];
    byte[] bytes = new byte[degree * Integer.BYTES];
    for (int node = 0; node < graph.size(); node++) {
      int count = graph.neighbors(node, row);
      for (int i = 0; i < degree; i++) {
        int ordinal = i >= count ? -1 : members == null ? row[i] : members[row[i]];
        BitUtil.VH_LE_INT.set(bytes, i * Integer.BYTES, ordinal);
      }
      out.writeBytes(bytes, bytes.length);
    }
    for (int i = 0; members != null && i < members.length; i++) {
      out.writeInt(members[i]);
    }
    for (int first = 0; graph.hasNearDuplicates() && first < graph.size(); first += Byte.SIZE) {
      int bits = 0;
      for (int bit = 0; bit < Math.min(Byte.SIZE, graph.size() - first); bit++) {
        bits |= graph.isNearDuplicate(first + bit) ? 1 << bit : 0;
      }
      out.writeByte((byte) bits);
    }
    int medoid = members == null ? graph.medoid() : members[graph.medoid()];
    return new GraphMeta(
        graph.size(), degree, medoid, members != null, graph.hasNearDuplicates(), offset);
  }

  void write(IndexOutput out) throws IOException {
    out.writeVInt(nodeCount);
    out.writeVInt(degree);
    out.writeVInt(medoid);
    out.writeVInt(hasNearDuplicates ? 1 : 0);
    out.writeLong(offset);
  }

  static GraphMeta read(MetaInput in, int size, boolean isLabel, IndexInput graphFile)
      throws IOException {
    int nodeCount = in.readInt("number of nodes", isLabel ? 1 : size, size);
    int degree = in.readInt("degree", 1, WriteSettings.MAX_DEGREE);
    int medoid = in.readInt("medoid", 0, size - 1);
    boolean hasNearDuplicates = in.readInt("near-duplicate flag", 0, 1) == 1;
    long length = new GraphMeta(nodeCount, degree, medoid, isLabel, hasNearDuplicates, 0).length();
    long offset = in.readOffset("graph", length, graphFile);
    return new GraphMeta(nodeCount, degree, medoid, isLabel, hasNearDuplicates, offset);
  }
}
