package io.github.lucenecatapult.search;

import io.github.lucenecatapult.effort.Losses;
import io.github.lucenecatapult.graph.Beam;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.lucene.util.ArrayUtil;

/**
 * The hits that a collector has kept, in no order.
 *
 * @param depths for each, a {@linkplain Beam#depth width} at which a walk finds it
 * @param floor the score that a vector would have had to beat
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Found(int[] nodes, float[] scores, int[] depths, float floor) {
  /** The JIT's float kernels can round one score differently from one call to the next. */
  static final float ROUNDING = 1 - 1e-6f;

  /** Those of the first so many that have held up against a floor, and pass a test. */
  Found select(int size, float least, IntPredicate wanted) {
    int[] kept = new int[size];
    int count = 0;
    for (int i = 0; i < size; i++) {
      kept[count] = i;
      count += scores[i] >= least && wanted.test(nodes[i]) ? 1 : 0;
    }
    Found found = new Found(new int[count], new float[count], new int[count], least);
    for (int i = 0; i < count; i++) {
      found.set(i, nodes[kept[i]], scores[kept[i]], depths[kept[i]]);
    }
    return found;
  }

  void set(int index, int node, float score, int depth) {
    nodes[index] = node;
    scores[index] = score;
    depths[index] = depth;
  }

  Found grown() {
    int size = ArrayUtil.oversize(nodes.length + 32, Integer.BYTES);
    int[] more = Arrays.copyOf(nodes, size);
    return new Found(more, Arrays.copyOf(scores, size), Arrays.copyOf(depths, size), floor);
  }

  /** About what it keeps on the heap, in a task that waits. */
  public long bytes() {
    return 160 + 4L * Integer.BYTES * nodes.length;
  }

  /** Whether they are a top k. A wrapper may hide that a collector groups its hits. */
  public boolean isAtMost(int k) {
    int size = scores.length;
    return size <= k || IntStream.range(0, size).filter(i -> scores[i] > floor).count() <= k;
  }

  /** How late a walk of this width found them, from 0 to 1. The cube singles out the late ones. */
  public float lateness(int width) {
    float sum = 0;
    for (int depth : depths) {
      float late = depth == Losses.DEEP ? 0 : Math.min(1, depth / (float) width);
      sum += late * late * late;
    }
    return sum / Math.max(1, depths.length);
  }

  /** What these hits, of a search of this width, lack of a better search's. Ties are not lost. */
  public Losses against(Found better, int k, int width) {
    int wanted = Math.min(k, better.nodes.length);
    int lacking = wanted;
    for (float score : scores) {
      lacking -= score >= ROUNDING * better.floor ? 1 : 0;
    }
    int[] own = nodes.clone();
    Arrays.sort(own);
    IntStream.Builder found = IntStream.builder();
    IntStream.Builder missed = IntStream.builder();
    for (int i = 0; i < better.nodes.length; i++) {
      if (Arrays.binarySearch(own, better.nodes[i]) >= 0) {
        found.add(better.depths[i]);
      } else if (better.scores[i] > floor && lacking-- > 0) {
        missed.add(better.depths[i]);
      }
    }
    return new Losses(width, found.build().toArray(), missed.build().toArray(), wanted);
  }
}
