package io.github.lucenecatapult.memory;

import java.util.Arrays;
import java.util.Objects;
import org.apache.lucene.util.FixedBitSet;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * The links that leave one segment's nodes, each with its length. Only nodes that have links take a
 * row, so a large segment beside small ones costs little.
 *
 * <p>The maintainer writes, while any number read without a lock. A reader may see a row half
 * changed, which is harmless: a link is only a hint.
 */
public final class LinkRows {
  /** The most links of a node. A row is then one cache line long. */
  public static final int WIDTH = 16;

  private static final int PAGE_SHIFT = 7;
  private static final int PAGE_ROWS = 1 << PAGE_SHIFT;

  /** Rows and nodes are stored plus one, so that what has not been written yet reads as none. */
  private final int[] rowOf;

  private final int[][] links;

  /** The upper half of each length's bits, which is precise enough to compare them. */
  private final short[][] lengths;

  private final FixedBitSet pending;

  private int rowCount;
  private long bytes;
  private boolean ready;

  /** The edges that queries have shown to be missing, in rows of their own; null until then. */
  private volatile @Nullable LinkRows edges;

  /** Starts with no links, and all nodes pending. */
  public LinkRows(int size) {
    rowOf = new int[size];
    links = new int[Math.ceilDiv(size, PAGE_ROWS)][];
    lengths = new short[links.length][];
    pending = new FixedBitSet(size);
    pending.set(0, size);
    bytes = bytes(size, 0) + 2 * RamUsageEstimator.shallowSizeOf(links) + pending.ramBytesUsed();
  }

  /** About the bytes for a segment of this size, if so many nodes have links. */
  static long bytes(int size, long rowCount) {
    return (long) size * Integer.BYTES + rowCount * WIDTH * (Integer.BYTES + Short.BYTES);
  }

  public @Nullable LinkRows edges() {
    return edges;
  }

  /** As {@link #edges}, with empty rows if there are none yet. */
  public LinkRows startEdges() {
    LinkRows started = Objects.requireNonNullElseGet(edges, () -> new LinkRows(size()));
    edges = started;
    return started;
  }

  void dropEdges() {
    edges = null;
  }

  /** Whether a walk can rely on the links to find this segment's vectors. */
  public boolean isReady() {
    return ready;
  }

  public void setReady(boolean ready) {
    this.ready = ready;
  }

  /** Sets the state that a snapshot has kept. */
  public void restore(boolean isReady, int... pendingOrdinals) {
    ready = isReady;
    pending.clear();
    Arrays.stream(pendingOrdinals).filter(ordinal -> ordinal < size()).forEach(pending::set);
  }

  /** Has all nodes linked again. They keep the links that are still good then. */
  public void startOver() {
    ready = false;
    pending.set(0, size());
  }

  /** The ordinals whose links have yet to be searched for. For the writer only. */
  public FixedBitSet pending() {
    return pending;
  }

  public int size() {
    return rowOf.length;
  }

  /** How many nodes have no row yet. */
  int rowless() {
    return rowOf.length - rowCount;
  }

  long bytes() {
    LinkRows learned = edges;
    return bytes + (learned == null ? 0 : learned.bytes());
  }

  /** Writes a node's links to {@code out}, from {@code at} on, and returns where they end. */
  public int read(int ordinal, int[] out, int at) {
    int row = rowOf[ordinal] - 1;
    int[] page = row < 0 ? null : links[row >>> PAGE_SHIFT];
    int end = at;
    for (int i = start(row), link; page != null && end - at < WIDTH && (link = page[i]) > 0; i++) {
      out[end++] = link - 1;
    }
    return end;
  }

  /** The node's first link, or -1. */
  public int first(int ordinal) {
    int row = rowOf[ordinal] - 1;
    int[] page = row < 0 ? null : links[row >>> PAGE_SHIFT];
    return page == null ? -1 : page[start(row)] - 1;
  }

  /** The length of one of the links that {@link #read} gave. For the writer only. */
  public float length(int ordinal, int index) {
    int row = rowOf[ordinal] - 1;
    return Float.intBitsToFloat(lengths[row >>> PAGE_SHIFT][start(row) + index] << Short.SIZE);
  }

  /** Replaces a link, or adds one right behind the last. */
  public void set(int ordinal, int index, int node, float length) {
    int row = rowOf[ordinal] == 0 ? addRow(ordinal) : rowOf[ordinal] - 1;
    links[row >>> PAGE_SHIFT][start(row) + index] = node + 1;
    lengths[row >>> PAGE_SHIFT][start(row) + index] =
        (short) (Float.floatToRawIntBits(length) >>> Short.SIZE);
  }

  /** Makes an edge, which has no length, a node's first. A full row loses its last. */
  public void addFirst(int ordinal, int node) {
    int[] old = new int[WIDTH];
    int count = read(ordinal, old, 0);
    set(ordinal, 0, node, 0);
    for (int i = 0, next = 1; i < count && next < WIDTH && old[i] != node; i++) {
      set(ordinal, next++, old[i], 0);
    }
  }

  /** Makes one of a node's links its first. */
  public void moveToFront(int ordinal, int node) {
    int row = rowOf[ordinal] - 1;
    for (int i = 1; i < WIDTH; i++) {
      if (links[row >>> PAGE_SHIFT][start(row) + i] == node + 1) {
        float length = length(ordinal, i);
        set(ordinal, i, first(ordinal), length(ordinal, 0));
        set(ordinal, 0, node, length);
      }
    }
  }

  /** Keeps only so many of a node's links. */
  public void truncate(int ordinal, int count) {
    int row = rowOf[ordinal] - 1;
    if (row >= 0) {
      Arrays.fill(links[row >>> PAGE_SHIFT], start(row) + count, start(row) + WIDTH, 0);
    }
  }

  private int addRow(int ordinal) {
    int page = rowCount >>> PAGE_SHIFT;
    if (links[page] == null) {
      int length = WIDTH * Math.min(PAGE_ROWS, rowless());
      lengths[page] = new short[length];
      links[page] = new int[length];
      bytes += RamUsageEstimator.sizeOf(links[page]) + RamUsageEstimator.sizeOf(lengths[page]);
    }
    rowOf[ordinal] = ++rowCount;
    return rowCount - 1;
  }

  private static int start(int row) {
    return (row & PAGE_ROWS - 1) * WIDTH;
  }
}
