package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * The edges that queries have shown to be missing from the graph of one segment or index.
 *
 * <p>A row is a node, followed by the nodes that its edges lead to, the most recently useful first.
 * Rows are kept in a hash table with linear probing. Searches read it without a lock, and may see a
 * row half written, which is harmless: an edge is only a hint.
 */
public final class EdgeTable extends Table {
  /** The most edges that a node can learn. */
  public static final int MAX_EDGES = 16;

  private static final int[] NO_ROW = {-1};
  private static final int MIN_SLOTS = 16;

  private volatile int[] @Nullable [] slots = new int[0][];
  private int rowCount;
  private long charged;

  EdgeTable(AtomicLong total) {
    super(total);
    rebuild(List.of());
  }

  /** The node, and then where its edges lead. Not a copy. */
  public int[] row(int node) {
    int[] @Nullable [] slots = this.slots;
    int[] row = slots[slotOf(node, slots)];
    return row == null || row[0] != node ? NO_ROW : row;
  }

  private static int slotOf(int node, int[] @Nullable [] slots) {
    int slot = (node * 0x9E37_79B9) >>> Integer.numberOfLeadingZeros(slots.length - 1);
    for (int[] row; (row = slots[slot]) != null && row[0] != node; ) {
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }

  /** Moves an edge of a {@link #row} forward, so that it is given up later. */
  public void noteUseful(int[] row, int index) {
    use++;
    int node = row[index];
    if (index > 1) {
      row[index] = row[index - 1];
      row[index - 1] = node;
    }
  }

  /** Makes an edge its node's first. A full row loses its last. */
  synchronized void add(int from, int to) {
    int[] old = row(from);
    int[] row = new int[Math.min(old.length, MAX_EDGES) + 1];
    row[0] = from;
    row[1] = to;
    int size = 2;
    for (int i = 1; i < old.length && size < row.length; i++) {
      if (old[i] != to) {
        row[size++] = old[i];
      }
    }
    put(size == row.length ? row : Arrays.copyOf(row, size));
  }

  /** Adds a row, or replaces that of its node. */
  synchronized void put(int[] row) {
    if (2 * (rowCount + 1) > slots.length) {
      rebuild(rows());
    }
    int slot = slotOf(row[0], slots);
    int[] old = slots[slot];
    slots[slot] = row;
    rowCount += old == null ? 1 : 0;
    chargeFor(
        charged
            + RamUsageEstimator.sizeOf(row)
            - (old == null ? 0 : RamUsageEstimator.sizeOf(old)));
  }

  synchronized List<int[]> rows() {
    List<int[]> rows = new ArrayList<>(rowCount);
    for (int[] row : slots) {
      if (row != null) {
        rows.add(row);
      }
    }
    return rows;
  }

  private synchronized void rebuild(List<int[]> rows) {
    int[] @Nullable [] rebuilt =
        new int[Math.max(MIN_SLOTS, 4 * Integer.highestOneBit(rows.size()))][];
    long bytes = RamUsageEstimator.shallowSizeOf(rebuilt);
    for (int[] row : rows) {
      rebuilt[slotOf(row[0], rebuilt)] = row;
      bytes += RamUsageEstimator.sizeOf(row);
    }
    rowCount = rows.size();
    slots = rebuilt;
    chargeFor(bytes);
  }

  private void chargeFor(long bytes) {
    charge(bytes - charged);
    charged = bytes;
  }

  @Override
  synchronized boolean isEmpty() {
    return rowCount == 0;
  }

  @Override
  synchronized void shrink() {
    List<int[]> kept = new ArrayList<>();
    for (int[] row : rows()) {
      int edges = (row.length - 1) * 3 / 4;
      if (edges > 0) {
        kept.add(Arrays.copyOf(row, 1 + edges));
      }
    }
    rebuild(kept);
  }

  /** Says what a node is now. A negative number, or {@link Renumbering#GONE}, is for none. */
  interface Mapping {
    int apply(int node) throws IOException;
  }

  /** The rows under other numbers, without the edges from and to nodes that have none. */
  List<int[]> rows(Mapping mapping) throws IOException {
    List<int[]> mapped = new ArrayList<>();
    for (int[] row : rows()) {
      int[] copy = new int[row.length];
      int size = 0;
      for (int i = 0; i < row.length && (i == 0 || size > 0); i++) {
        copy[size] = mapping.apply(row[i]);
        size += copy[size] >= 0 && copy[size] != Renumbering.GONE ? 1 : 0;
      }
      if (size > 1) {
        mapped.add(size == copy.length ? copy : Arrays.copyOf(copy, size));
      }
    }
    return mapped;
  }

  @Override
  synchronized void renumber(Renumbering renumbering) throws IOException {
    rebuild(rows(renumbering::apply));
  }

  /** In the order of their slots, rows would all collide in the small table that takes them. */
  static List<int[]> byNode(List<int[]> rows) {
    return rows.stream().sorted(Comparator.comparingInt(row -> row[0])).toList();
  }

  @Override
  void write(DataOutput out) throws IOException {
    List<int[]> rows = byNode(rows());
    out.writeVInt(rows.size());
    for (int[] row : rows) {
      Snapshot.writeOrdinals(out, row);
    }
  }

  /** Reads a table into the memory, or past it if there is none. */
  static void read(DataInput in, @Nullable FieldMemory memory) throws IOException {
    for (int left = Snapshot.readCount(in, Integer.MAX_VALUE); left > 0; left--) {
      int[] row = Snapshot.readOrdinals(in);
      if (memory != null && row.length > 1) {
        memory.adoptEdges(Arrays.copyOf(row, Math.min(row.length, 1 + MAX_EDGES)));
      }
    }
  }
}
