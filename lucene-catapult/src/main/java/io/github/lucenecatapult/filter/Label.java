package io.github.lucenecatapult.filter;

import io.github.lucenecatapult.graph.Graph;
import java.io.IOException;

/** The vectors that had one label when their segment was written, with a graph of their own. */
public interface Label {

  /** The label's value, for people to read. */
  String name();

  int size();

  /** The graph, for one thread. Its nodes are the segment's ordinals. */
  Graph graph();

  /** The ordinal at an index below {@link #size}, in ascending order, for one thread. */
  Members members();

  /** Random access to a label's ordinals. */
  @FunctionalInterface
  interface Members {
    int get(int index) throws IOException;
  }
}
