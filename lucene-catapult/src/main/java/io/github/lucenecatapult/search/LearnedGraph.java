package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.registry.EdgeTable;
import java.io.IOException;

/** A graph with the learned edges that stay within it, for one thread. */
final class LearnedGraph implements Graph {
  private final Graph graph;
  private final EdgeTable edges;
  private final int limit;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  /** Takes the number that every node is below. */
  LearnedGraph(Graph graph, EdgeTable edges, int limit) {
    this.graph = graph;
    this.edges = edges;
    this.limit = limit;
  }

  @Override
  public int maxDegree() {
    return graph.maxDegree() + EdgeTable.MAX_EDGES;
  }

  @Override
  public int medoid() {
    return graph.medoid();
  }

  @Override
  public int neighbors(int node, int[] out) throws IOException {
    int count = graph.neighbors(node, out);
    int[] row = edges.row(node);
    for (int i = 1; i < row.length; i++) {
      int next = row[i];
      if (next < limit && graph.contains(next)) {
        out[count++] = next;
      }
    }
    return count;
  }

  @Override
  public void prefetch(int[] nodes, int count) {
    graph.prefetch(nodes, count);
    for (int i = 0; i < count; i++) {
      touched += edges.row(nodes[i]).length;
    }
  }

  @Override
  public boolean hasNearDuplicates() {
    return graph.hasNearDuplicates();
  }

  @Override
  public boolean isNearDuplicate(int node) throws IOException {
    return graph.isNearDuplicate(node);
  }
}
