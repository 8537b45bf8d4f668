package io.github.lucenecatapult.util;

import org.apache.lucene.util.NumericUtils;

/** A node and its distance in one long, so that such longs sort nearest first. */
public final class Ranked {
  private Ranked() {}

  public static long of(float distance, int node) {
    return (long) NumericUtils.floatToSortableInt(distance) << Integer.SIZE | node;
  }

  public static int node(long ranked) {
    return (int) ranked;
  }

  public static float distance(long ranked) {
    return NumericUtils.sortableIntToFloat((int) (ranked >> Integer.SIZE));
  }
}
