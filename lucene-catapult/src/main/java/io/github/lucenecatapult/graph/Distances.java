package io.github.lucenecatapult.graph;

import java.io.IOException;

/** Distances from one point to nodes. Smaller is nearer. */
@FunctionalInterface
public interface Distances {

  /** Writes the distances of the first {@code count} nodes to {@code out}. */
  void score(int[] nodes, int count, float[] out) throws IOException;
}
