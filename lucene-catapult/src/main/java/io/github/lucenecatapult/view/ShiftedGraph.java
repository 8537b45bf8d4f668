package io.github.lucenecatapult.view;

import io.github.lucenecatapult.graph.BeamSearch;
import io.github.lucenecatapult.graph.Graph;
import java.io.IOException;

/** A graph of one segment's ordinals, seen as a graph of nodes. */
public final class ShiftedGraph implements Graph {
  private final Graph graph;
  private final int base;
  private final int size;
  private final int[] ordinals = new int[BeamSearch.MAX_STRIDE];

  private ShiftedGraph(Graph graph, int base, int size) {
    this.graph = graph;
    this.base = base;
    this.size = size;
  }

  public static Graph of(Graph graph, View view, int segment) {
    return view.isPlain()
        ? graph
        : new ShiftedGraph(graph, view.base(segment), view.segment(segment).size());
  }

  @Override
  public int maxDegree() {
    return graph.maxDegree();
  }

  @Override
  public int medoid() {
    return base + graph.medoid();
  }

  @Override
  public boolean contains(int node) throws IOException {
    return isInSegment(node) && graph.contains(node - base);
  }

  private boolean isInSegment(int node) {
    return node >= base && node - base < size;
  }

  @Override
  public int neighbors(int node, int[] out) throws IOException {
    int degree = isInSegment(node) ? graph.neighbors(node - base, out) : 0;
    for (int i = 0; i < degree; i++) {
      out[i] += base;
    }
    return degree;
  }

  @Override
  public void prefetch(int[] nodes, int count) {
    int own = 0;
    for (int i = 0; i < count; i++) {
      if (isInSegment(nodes[i])) {
        ordinals[own++] = nodes[i] - base;
      }
    }
    graph.prefetch(ordinals, own);
  }

  @Override
  public boolean hasNearDuplicates() {
    return graph.hasNearDuplicates();
  }

  @Override
  public boolean isNearDuplicate(int node) throws IOException {
    return isInSegment(node) && graph.isNearDuplicate(node - base);
  }
}
