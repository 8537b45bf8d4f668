package io.github.lucenecatapult.search;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.apache.lucene.util.ArrayUtil;

/** The vectors that were competitive when they were scored, with their scores and depths. */
final class HitList {
  int[] nodes = new int[64];
  float[] scores = new float[64];
  int[] depths = new int[64];
  int size;

  void add(int node, float score, int depth) {
    if (size == nodes.length) {
      nodes = ArrayUtil.grow(nodes);
      scores = ArrayUtil.growExact(scores, nodes.length);
      depths = ArrayUtil.growExact(depths, nodes.length);
    }
    nodes[size] = node;
    scores[size] = score;
    depths[size++] = depth;
  }

  long bytes() {
    return 3L * nodes.length * Integer.BYTES;
  }

  /** Those that have held up against a floor, and pass a test. */
  Found select(float floor, IntPredicate wanted) {
    Found all = new Found(new int[size], new float[size], new int[size], floor);
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (scores[i] >= floor && wanted.test(nodes[i])) {
        all.nodes()[count] = nodes[i];
        all.scores()[count] = scores[i];
        all.depths()[count++] = depths[i];
      }
    }
    return count == size
        ? all
        : new Found(
            Arrays.copyOf(all.nodes(), count),
            Arrays.copyOf(all.scores(), count),
            Arrays.copyOf(all.depths(), count),
            floor);
  }
}
