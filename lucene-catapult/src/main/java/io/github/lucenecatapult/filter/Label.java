package io.github.lucenecatapult.filter;

import io.github.lucenecatapult.graph.Graph;
import java.io.IOException;
import java.util.function.Supplier;

/**
 * The vectors that had one label when their segment was written.
 *
 * @param graph their own, whose nodes are the segment's ordinals; to be read through a cursor
 * @param members gives each thread its own access to them
 */
public record Label(String name, int size, Graph graph, Supplier<Members> members) {
  /** The ordinal at an index below the label's size, in ascending order. */
  public interface Members {
    int get(int index) throws IOException;
  }
}
