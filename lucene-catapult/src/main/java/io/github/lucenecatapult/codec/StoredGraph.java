package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.quantize.Prefetcher;
import java.io.IOException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;

/**
 * A graph read off-heap, laid out as {@link GraphMeta} says. Its nodes are ordinals. Every ordinal
 * is checked as it is read, so a damaged file gives an error and never a wild read.
 */
final class StoredGraph implements Graph {
  private final GraphMeta meta;
  private final int ordinalCount;
  private final IndexInput in;

  private final Prefetcher rows;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  private StoredGraph(GraphMeta meta, int ordinalCount, IndexInput in, Prefetcher rows) {
    this.meta = meta;
    this.ordinalCount = ordinalCount;
    this.in = in;
    this.rows = rows;
  }

  static StoredGraph open(GraphMeta meta, int ordinalCount, IndexInput file) throws IOException {
    IndexInput in = file.slice("graph", meta.offset(), meta.length());
    // A label's row takes a search to find, which would cost more than the wait.
    Prefetcher rows =
        meta.isLabel() ? Prefetcher.NONE : Prefetcher.of(in, meta.degree() * Integer.BYTES);
    return new StoredGraph(meta, ordinalCount, in, rows);
  }

  @Override
  public StoredGraph cursor() {
    return new StoredGraph(meta, ordinalCount, in.clone(), rows);
  }

  @Override
  public void prefetch(int[] ordinals, int count) {
    touched = rows.touch(ordinals, count);
  }

  int nodeCount() {
    return meta.nodeCount();
  }

  @Override
  public int maxDegree() {
    return meta.degree();
  }

  @Override
  public int medoid() {
    return meta.medoid();
  }

  @Override
  public boolean contains(int ordinal) throws IOException {
    return row(ordinal) >= 0;
  }

  @Override
  public int neighbors(int ordinal, int[] out) throws IOException {
    int row = row(ordinal);
    if (row < 0) {
      return 0;
    }
    int degree = meta.degree();
    in.seek((long) row * degree * Integer.BYTES);
    in.readInts(out, 0, degree);
    while (degree > 0 && out[degree - 1] == -1) {
      degree--;
    }
    int outside = 0;
    for (int i = 0; i < degree; i++) {
      outside |= out[i] | (ordinalCount - 1 - out[i]);
    }
    if (outside < 0) {
      throw new CorruptIndexException(
          "node " + ordinal + " has a neighbor that does not exist", in);
    }
    return degree;
  }

  @Override
  public boolean hasNearDuplicates() {
    return meta.hasNearDuplicates();
  }

  @Override
  public boolean isNearDuplicate(int ordinal) throws IOException {
    int row = meta.hasNearDuplicates() ? row(ordinal) : -1;
    if (row < 0) {
      return false;
    }
    in.seek(meta.rowsLength() + meta.membersLength() + row / Byte.SIZE);
    return (in.readByte() >>> row % Byte.SIZE & 1) != 0;
  }

  /** The ordinal of the node in a row. */
  int member(int row) throws IOException {
    if (!meta.isLabel()) {
      return row;
    }
    in.seek(meta.rowsLength() + (long) row * Integer.BYTES);
    int ordinal = in.readInt();
    if (ordinal < 0 || ordinal >= ordinalCount) {
      throw new CorruptIndexException("a label has the ordinal " + ordinal + " as a member", in);
    }
    return ordinal;
  }

  /** The row of an ordinal, or -1 if this is a label that it does not have. */
  private int row(int ordinal) throws IOException {
    if (!meta.isLabel()) {
      return ordinal;
    }
    int base = 0;
    for (int length = meta.nodeCount(); length > 1; ) {
      int step = length >>> 1;
      base += step & (member(base + step - 1) - ordinal) >> 31;
      length -= step;
    }
    return member(base) == ordinal ? base : -1;
  }
}
