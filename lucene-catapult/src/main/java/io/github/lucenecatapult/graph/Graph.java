package io.github.lucenecatapult.graph;

import java.io.IOException;

/** A directed graph, as one thread reads it. */
public interface Graph {

  /** The most neighbors that {@link #neighbors} writes. */
  int maxDegree();

  /** The node that every search starts from. All others can be reached from it. */
  int medoid();

  /** Writes a node's neighbors to {@code out} and returns their number. */
  int neighbors(int node, int[] out) throws IOException;

  /** Says which nodes' neighbors are about to be read, so that the waits for memory overlap. */
  void prefetch(int[] nodes, int count);

  /** Whether any node {@linkplain #isCrowded is crowded}. */
  boolean hasCrowds();

  /**
   * Whether a node arrived among several others so near that codes cannot tell them apart. The
   * nodes that are not crowded form a navigable graph by themselves.
   */
  boolean isCrowded(int node) throws IOException;
}
