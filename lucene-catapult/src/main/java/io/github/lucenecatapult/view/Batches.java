package io.github.lucenecatapult.view;

import io.github.lucenecatapult.memory.Numbering;
import java.util.Arrays;
import org.apache.lucene.util.ArrayUtil;

/** Splits nodes into a batch of ordinals for each segment that has some. Reused by one thread. */
public final class Batches {
  /** The most nodes that are split at once. */
  public static final int MAX_NODES = 128;

  /** Some of one segment's ordinals, and where each stood among the nodes. */
  public static final class Batch {
    public final int[] ordinals = new int[MAX_NODES];
    public int segment;
    public int size;
    final int[] places = new int[MAX_NODES];
  }

  private Batch[] bySegment = new Batch[0];
  private final Batch[] used = new Batch[MAX_NODES];
  private int usedCount;

  /** Splits the nodes in a range, and counts the batches. Nodes that no segment has are dropped. */
  public int split(View view, int[] nodes, int from, int to) {
    if (bySegment.length < view.count()) {
      int known = bySegment.length;
      bySegment = ArrayUtil.growExact(bySegment, view.count());
      Arrays.setAll(bySegment, i -> i < known ? bySegment[i] : new Batch());
    }
    while (usedCount > 0) {
      used[--usedCount].size = 0;
    }
    for (int i = from; i < to; i++) {
      int segment = view.segmentOf(nodes[i]);
      if (segment != Numbering.NONE) {
        Batch batch = bySegment[segment];
        batch.segment = segment;
        batch.ordinals[batch.size] = nodes[i] - view.base(segment);
        batch.places[batch.size] = i;
        if (batch.size++ == 0) {
          used[usedCount++] = batch;
        }
      }
    }
    return usedCount;
  }

  public Batch get(int index) {
    return used[index];
  }

  public long bytes() {
    return (2L * bySegment.length + 1) * MAX_NODES * Integer.BYTES;
  }
}
