package io.github.lucenecatapult.graph;

import java.io.IOException;

/**
 * The points that a graph is built on, as one thread sees them. Distances are squared and
 * symmetric, and zero between equal points. They come from codes, or on request, where codes are
 * too coarse, from the points themselves.
 */
public interface Space extends Distances {

  int size();

  /** A view for another thread. */
  Space copy() throws IOException;

  /**
   * Makes {@link #score} measure from this node; if {@code exact}, exactly within its {@link
   * #resolution}.
   */
  void focus(int node, boolean exact) throws IOException;

  /** As {@link #score}, for nodes that were scored just now. */
  void rescore(int[] nodes, int count, float[] out) throws IOException;

  /** The distance from this node below which codes are too coarse to rank its neighbors. */
  float resolution(int node) throws IOException;

  /** How far a node is from the centre of the data. The least eccentric one is the medoid. */
  float eccentricity(int node);
}
