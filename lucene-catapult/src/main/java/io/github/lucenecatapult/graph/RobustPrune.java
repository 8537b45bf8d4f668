package io.github.lucenecatapult.graph;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.util.ArrayUtil;

/**
 * Vamana's robust prune: from a node's candidates, keeps near ones that lie in different
 * directions. A kept neighbor <em>occludes</em> a candidate by the factor that it is nearer to the
 * candidate than the node is.
 *
 * <p>Three additions keep hard data navigable. Some slots are held for far candidates, or a tight
 * cluster would have no edge out. A sparse row is topped up, or one point at the centre of the data
 * would occlude everything. And of the node's exact duplicates one is kept, which chains them.
 */
final class RobustPrune {
  /** A candidate is far at this multiple of the distance within which a row could be filled. */
  private static final float FAR_RATIO = 2.5f;

  /** Topping up stops short of near-duplicates of a kept neighbor. */
  private static final float TOP_UP_OCCLUSION = 3;

  private static final float TAKEN = Float.POSITIVE_INFINITY;

  private final Space space;
  private final GraphShape shape;
  private final int[] kept;
  private int keptCount;
  private boolean exact;

  /** Distance above node, so that they sort together. */
  private long[] candidates = new long[64];

  private int count;
  private float[] occlusion = new float[0];

  private int[] batch = new int[0];
  private int[] batchIndexes = new int[0];
  private float[] scores = new float[0];

  RobustPrune(Space space, GraphShape shape) {
    this.space = space;
    this.shape = shape;
    this.kept = new int[shape.maxDegree()];
  }

  void clear() {
    count = 0;
  }

  /** Adds a candidate, which must not have been added before. */
  void add(int node, float distance) {
    candidates = ArrayUtil.grow(candidates, count + 1);
    candidates[count++] = (long) Float.floatToIntBits(Math.max(0, distance)) << 32 | node;
  }

  /** Sorts the candidates, nearest first, and returns their number. */
  int sort() {
    Arrays.sort(candidates, 0, count);
    return count;
  }

  int node(int index) {
    return (int) candidates[index];
  }

  float distance(int index) {
    return Float.intBitsToFloat((int) (candidates[index] >>> 32));
  }

  /** Writes the choice among the sorted candidates as the node's row. Moves the space's focus. */
  void choose(HeapGraph graph, int node, boolean exact) throws IOException {
    this.exact = exact;
    if (occlusion.length < count) {
      occlusion = new float[candidates.length];
      batch = new int[candidates.length];
      batchIndexes = new int[candidates.length];
      scores = new float[candidates.length];
    }
    Arrays.fill(occlusion, 0, count, 0);
    keptCount = 0;
    int first = 0;
    while (first < count && distance(first) == 0) {
      first++;
    }
    if (first > 0) {
      kept[keptCount++] = node(0);
    }
    int degree = shape.maxDegree();
    int far = count;
    if (first + degree < count) {
      float limit = FAR_RATIO * distance(first + degree - 1);
      while (distance(far - 1) > limit) {
        far--;
      }
    }
    int nearSlots = degree - Math.min(count - far, degree / 4);
    take(first, far, 1, nearSlots);
    take(first, far, shape.alpha(), nearSlots);
    take(far, count, shape.alpha(), degree);
    take(first, far, shape.alpha(), degree);
    take(first, far, TOP_UP_OCCLUSION, degree / 2);
    graph.setNeighbors(node, kept, keptCount);
  }

  /** Keeps, in order, the candidates of a range that are occluded by no more than the limit. */
  private void take(int from, int to, float limit, int slots) throws IOException {
    for (int i = from; i < to && keptCount < slots; i++) {
      if (occlusion[i] <= limit) {
        occlusion[i] = TAKEN;
        kept[keptCount++] = node(i);
        if (keptCount < kept.length) {
          occludeBehind(i);
        }
      }
    }
  }

  private void occludeBehind(int index) throws IOException {
    int open = 0;
    for (int i = index + 1; i < count; i++) {
      batch[open] = node(i);
      batchIndexes[open] = i;
      open += occlusion[i] <= shape.alpha() ? 1 : 0;
    }
    if (open == 0) {
      return;
    }
    space.focus(node(index), exact);
    space.rescore(batch, open, scores);
    for (int j = 0; j < open; j++) {
      int i = batchIndexes[j];
      occlusion[i] = Math.max(occlusion[i], distance(i) / scores[j]);
    }
  }
}
