package io.github.lucenecatapult.search;

import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.registry.EdgeTable;
import io.github.lucenecatapult.registry.FieldMemory;
import java.io.IOException;

/**
 * Learns edges from a walk. A node that ranks high but was found late has no edge from any better
 * one. It gets one from the nearest of those, and one back, so that a narrower walk finds it for
 * any query that ends up there.
 */
final class EdgeLearner {
  /** So many of the nearest nodes are looked at. */
  private static final int LEADERS = 32;

  /** A node is late if it was found beyond this width. */
  private static final int LATE = 48;

  /** Edges cost every step a lookup and some distances. Narrower beams than this lose by them. */
  static final int MIN_WIDTH = 2 * LATE;

  private final FieldMemory memory;
  private final Hits hits;
  private final Beam beam;
  private final int leaders;

  EdgeLearner(FieldMemory memory, Hits hits, Beam beam) {
    this.memory = memory;
    this.hits = hits;
    this.beam = beam;
    this.leaders = Math.min(LEADERS, beam.size());
  }

  void learn() throws IOException {
    EdgeTable edges = memory.edges();
    for (int place = 0; place < leaders; place++) {
      if (edges != null) {
        noteUsefulEdges(edges, place);
      }
      if (place > 0 && beam.depth(place) > LATE && beam.depth(place) != Hits.DEEP) {
        int source = nearestBetter(place);
        memory.learnEdge(source, beam.node(place));
        memory.learnEdge(beam.node(place), source);
      }
    }
  }

  /** An edge was useful if it leads from one of the leaders to a later one. */
  private void noteUsefulEdges(EdgeTable edges, int place) {
    int[] row = edges.row(beam.node(place));
    for (int edge = 1; edge < row.length; edge++) {
      for (int later = place + 1; later < leaders; later++) {
        if (row[edge] == beam.node(later)) {
          edges.noteUseful(row, edge);
          break;
        }
      }
    }
  }

  /** By raw vectors, as codes of different segments cannot be compared with each other. */
  private int nearestBetter(int place) throws IOException {
    Target vector = hits.vector(beam.node(place));
    int nearest = 0;
    float best = Float.NEGATIVE_INFINITY;
    for (int better = 0; better < place; better++) {
      float score = hits.compare(vector, beam.node(better));
      if (score > best) {
        best = score;
        nearest = better;
      }
    }
    return beam.node(nearest);
  }
}
