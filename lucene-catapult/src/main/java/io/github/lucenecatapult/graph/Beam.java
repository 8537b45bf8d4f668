package io.github.lucenecatapult.graph;

import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.NumericUtils;

/**
 * The nearest nodes seen so far, nearest first.
 *
 * <p>Only nodes that <em>count</em> use up the capacity. The others (rejected by a filter, or
 * crowded) stay as long as they are nearer than the last that counts, as stepping stones.
 *
 * <p>Each node is one long, so that making room is one array copy. From the top: 26 bits of
 * distance, 31 of node, 5 of {@linkplain #depth depth}, a bit for "does not count", and a bit for
 * "expanded".
 */
public final class Beam {
  /** The depth of a node that no walk of limited width is known to reach. */
  static final int UNBOUNDED_DEPTH = 31;

  private static final long EXPANDED = 1;
  private static final long UNCOUNTED = 2;
  private static final int DEPTH_SHIFT = 2;
  private static final int NODE_SHIFT = 7;
  private static final int DISTANCE_SHIFT = 38;
  private static final int DROPPED_BITS = DISTANCE_SHIFT - Integer.SIZE;

  /** Ranking the nodes on offer takes time in the square of their number. */
  private static final int MAX_OFFERED = 16;

  private long[] keys = new long[128];
  private final long[] offered = new long[MAX_OFFERED];
  private final long[] sorted = new long[MAX_OFFERED];
  private final int[] places = new int[MAX_OFFERED];
  private int offeredCount;
  private int size;
  private int counted;
  private int capacity;
  private float bound;

  /** Every node before the cursor is expanded. */
  private int cursor;

  private int countedBeforeCursor;

  void reset(int capacity) {
    this.capacity = capacity;
    size = offeredCount = counted = cursor = countedBeforeCursor = 0;
    bound = Float.POSITIVE_INFINITY;
  }

  public int size() {
    return size;
  }

  /** Whether nodes may have been turned away. */
  public boolean isFull() {
    return counted == capacity;
  }

  public int node(int index) {
    return (int) (keys[index] >>> NODE_SHIFT) & Integer.MAX_VALUE;
  }

  public float distance(int index) {
    return NumericUtils.sortableIntToFloat((int) (keys[index] >> DISTANCE_SHIFT) << DROPPED_BITS);
  }

  /**
   * A width at which the walk would have found this node too: 0 for an entry point. A narrow walk
   * is a prefix of a wide one, so one walk tells what every narrower one would have missed.
   */
  public int depth(int index) {
    int step = (int) (keys[index] >>> DEPTH_SHIFT) & UNBOUNDED_DEPTH;
    return step == UNBOUNDED_DEPTH ? Integer.MAX_VALUE : widthOf(step);
  }

  /** Depths are stored as steps of the ladder 0, 1, 2, 3, 4, 6, 8, 12, 16, ... */
  static int widthOf(int step) {
    return step < 2 ? step : (2 + (step & 1)) << (step / 2 - 1);
  }

  /** A node must be nearer than this to get in. */
  float bound() {
    return bound;
  }

  /** Lines a node up for {@link #admit}. */
  void offer(int node, float distance, int depthStep, boolean counts) {
    offered[offeredCount++] =
        (long) (NumericUtils.floatToSortableInt(distance) >> DROPPED_BITS) << DISTANCE_SHIFT
            | (long) node << NODE_SHIFT
            | (long) depthStep << DEPTH_SHIFT
            | (counts ? 0 : UNCOUNTED);
    counted += counts ? 1 : 0;
    if (offeredCount == offered.length) {
      admit();
    }
  }

  /** Moves the nodes on offer into their places, and drops those that no longer fit. */
  void admit() {
    int count = offeredCount;
    if (count == 0) {
      return;
    }
    offeredCount = 0;
    if (keys.length < size + count) {
      keys = ArrayUtil.grow(keys, size + count);
    }
    // All places are found before any key moves, so that the searches overlap.
    for (int i = 0; i < count; i++) {
      int rank = rankOnOffer(offered[i], count);
      sorted[rank] = offered[i];
      places[rank] = position(offered[i]);
    }
    if (places[0] < cursor) {
      rewind(places[0]);
    }
    for (int i = count - 1, end = size; i >= 0; end = places[i--]) {
      System.arraycopy(keys, places[i], keys, places[i] + i + 1, end - places[i]);
      keys[places[i] + i] = sorted[i];
    }
    size += count;
    if (counted >= capacity) {
      trim();
    }
  }

  private int rankOnOffer(long key, int count) {
    int rank = 0;
    for (int i = 0; i < count; i++) {
      rank += (int) (((offered[i] >> 1) - (key >> 1)) >>> 63);
    }
    return rank;
  }

  private int position(long key) {
    if (size == 0) {
      return 0;
    }
    // Halving the keys keeps their difference from overflowing; its sign replaces a branch.
    long half = key >> 1;
    int base = 0;
    for (int length = size; length > 1; ) {
      int step = length >>> 1;
      base += step & (int) (((keys[base + step - 1] >> 1) - half) >> 63);
      length -= step;
    }
    return base + (int) (((keys[base] >> 1) - half) >>> 63);
  }

  private void rewind(int to) {
    if (size == counted) {
      countedBeforeCursor = to;
    } else {
      for (int i = to; i < cursor; i++) {
        countedBeforeCursor -= counts(i);
      }
    }
    cursor = to;
  }

  private void trim() {
    while (counted > capacity) {
      counted -= counts(--size);
    }
    while (counts(size - 1) == 0) {
      size--;
    }
    bound = distance(size - 1);
  }

  private int counts(int index) {
    return (int) (~keys[index] >>> 1) & 1;
  }

  /** Moves the cursor to the nearest node not yet expanded, and tells whether there is one. */
  boolean advance() {
    while (cursor < size && (keys[cursor] & EXPANDED) != 0) {
      countedBeforeCursor += counts(cursor++);
    }
    return cursor < size;
  }

  int cursor() {
    return cursor;
  }

  /** How many nodes that count are nearer than the one to expand next. */
  public int countedBeforeCursor() {
    return countedBeforeCursor;
  }

  /** Marks the node at the cursor as expanded, and returns it. */
  int expand() {
    keys[cursor] |= EXPANDED;
    return node(cursor);
  }
}
