package io.github.lucenecatapult.graph;

import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;

/**
 * A graph that goes into a merge.
 *
 * @param cursors gives each thread its own view of the graph
 * @param nodes its nodes, in its own numbering
 * @param renumber maps such a node to its number in the new graph, or to -1 if it is gone
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to box.
public record PriorGraph(Supplier<Graph> cursors, int[] nodes, IntUnaryOperator renumber) {

  int survivors() {
    int survivors = 0;
    for (int node : nodes) {
      survivors += renumber.applyAsInt(node) >= 0 ? 1 : 0;
    }
    return survivors;
  }
}
