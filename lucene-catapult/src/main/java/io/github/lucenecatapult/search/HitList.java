package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Beam;
import org.apache.lucene.util.ArrayUtil;

/** The vectors that a search gave its collector, with their scores and {@link Beam#depth}s. */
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

  /** Drops the hits that score below the floor. */
  void retain(float floor) {
    int kept = 0;
    for (int i = 0; i < size; i++) {
      if (scores[i] >= floor) {
        set(kept++, nodes[i], scores[i], depths[i]);
      }
    }
    size = kept;
  }

  /** Puts the best first. An insertion sort, as the rerank leaves them almost in order. */
  void sort() {
    for (int i = 1; i < size; i++) {
      int node = nodes[i];
      float score = scores[i];
      int depth = depths[i];
      int at = i;
      for (; at > 0 && scores[at - 1] < score; at--) {
        set(at, nodes[at - 1], scores[at - 1], depths[at - 1]);
      }
      set(at, node, score, depth);
    }
  }

  private void set(int index, int node, float score, int depth) {
    nodes[index] = node;
    scores[index] = score;
    depths[index] = depth;
  }
}
