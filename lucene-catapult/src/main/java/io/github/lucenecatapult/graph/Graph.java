package io.github.lucenecatapult.graph;

import java.io.IOException;

/** A directed graph, as one thread reads it. */
public interface Graph {

  /** The most neighbors that {@link #neighbors} writes. */
  int maxDegree();

  /** The node that every search starts from. All others can be reached from it. */
  int medoid();

  /** A view for the calling thread, if this one has a position. */
  default Graph cursor() {
    return this;
  }

  /** Whether a node of the search is one of this graph's. */
  default boolean contains(int node) throws IOException {
    return true;
  }

  /**
   * Writes a node's neighbors to {@code out} and returns their number. A beam may hold nodes that
   * this graph does not {@linkplain #contains contain}, and those have none.
   */
  int neighbors(int node, int[] out) throws IOException;

  /** Says which nodes' neighbors are about to be read, so that the waits for memory overlap. */
  void prefetch(int[] nodes, int count);

  /** Whether any node {@linkplain #isNearDuplicate is a near-duplicate}. */
  boolean hasNearDuplicates();

  /**
   * Whether a node arrived among several others so near that codes cannot tell them apart. The
   * other nodes form a navigable graph by themselves.
   */
  boolean isNearDuplicate(int node) throws IOException;
}
