package io.github.lucenecatapult.graph;

import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.NumericUtils;

/**
 * The nearest nodes seen so far, nearest first.
 *
 * <p>Only nodes that <em>count</em> use up the capacity. The others (rejected by a filter, or
 * crowded) stay as long as they are nearer than the last that counts, as stepping stones.
 *
 * <p>Each node is one long, so that an insertion is one array copy. From the top: 26 bits of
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

  private long[] keys = new long[128];
  private int size;
  private int counted;
  private int capacity;
  private float bound;

  /** Every node before the cursor is expanded. */
  private int cursor;

  private int countedBeforeCursor;

  void reset(int capacity) {
    this.capacity = capacity;
    size = counted = cursor = countedBeforeCursor = 0;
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

  void insert(int node, float distance, int depthStep, boolean counts) {
    long key =
        (long) (NumericUtils.floatToSortableInt(distance) >> DROPPED_BITS) << DISTANCE_SHIFT
            | (long) node << NODE_SHIFT
            | (long) depthStep << DEPTH_SHIFT
            | (counts ? 0 : UNCOUNTED);
    if (size == keys.length) {
      keys = ArrayUtil.grow(keys);
    }
    int at = position(key);
    if (at < cursor) {
      rewind(at);
    }
    System.arraycopy(keys, at, keys, at + 1, size - at);
    keys[at] = key;
    size++;
    if (counts && ++counted >= capacity) {
      trim();
    }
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
    if (counted > capacity) {
      size--;
      counted--;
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
