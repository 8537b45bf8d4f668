package io.github.lucenecatapult.graph;

import java.io.IOException;
import java.util.Arrays;

/**
 * Makes every node reachable from the medoid. It grows a spanning tree, and links each node that
 * the tree misses from a near node in it, never giving up an edge of the tree.
 */
final class Reachability {
  private static final int UNREACHED = -1;

  private final HeapGraph graph;
  private final int maxDegree;
  private final Linker linker;
  private final Workers workers;
  private final int[] parents;
  private final int[] reached;
  private final int[] row;
  private int reachedCount;

  Reachability(HeapGraph graph, int maxDegree, Linker linker, Workers workers) {
    this.graph = graph;
    this.maxDegree = maxDegree;
    this.linker = linker;
    this.workers = workers;
    this.parents = new int[graph.size()];
    this.reached = new int[graph.size()];
    this.row = new int[graph.maxDegree()];
    Arrays.fill(parents, UNREACHED);
  }

  void ensure() throws IOException {
    spread(graph.medoid(), graph.medoid());
    for (int node = 0; reachedCount < parents.length; node++) {
      if (parents[node] == UNREACHED) {
        workers.checkAborted();
        spread(node, attach(node));
      }
    }
  }

  private void spread(int root, int parent) {
    parents[root] = parent;
    int next = reachedCount;
    reached[reachedCount++] = root;
    for (; next < reachedCount; next++) {
      int degree = graph.neighbors(reached[next], row);
      for (int i = 0; i < degree; i++) {
        if (parents[row[i]] == UNREACHED) {
          parents[row[i]] = reached[next];
          reached[reachedCount++] = row[i];
        }
      }
    }
  }

  /** Adds an edge to the node, and returns where it comes from. */
  private int attach(int node) throws IOException {
    Beam near = linker.nearestReachable(node);
    for (int i = 0; i < near.size(); i++) {
      if (tryEdge(near.node(i), node)) {
        return near.node(i);
      }
    }
    // The node reached last is a leaf of the tree, so any of its edges can go.
    int leaf = reached[reachedCount - 1];
    tryEdge(leaf, node);
    return leaf;
  }

  private boolean tryEdge(int from, int to) {
    int degree = graph.neighbors(from, row);
    if (degree < maxDegree) {
      graph.addNeighbor(from, to);
      return true;
    }
    for (int i = degree - 1; i >= 0; i--) {
      if (parents[row[i]] != from) {
        row[i] = to;
        graph.setNeighbors(from, row, degree);
        return true;
      }
    }
    return false;
  }
}
