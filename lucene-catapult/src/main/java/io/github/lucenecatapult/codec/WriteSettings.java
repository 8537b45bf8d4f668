package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.graph.GraphShape;
import java.util.Map;

/**
 * How segments are written.
 *
 * @param labelFields the label field of each vector field that has one
 * @param minGraphSize a field with fewer vectors gets no graph, and is scanned
 * @param minLabelSize a label with fewer vectors gets no graph of its own
 */
public record WriteSettings(
    GraphShape shape, Map<String, String> labelFields, int minGraphSize, int minLabelSize) {
  public static final int MAX_DEGREE = 512;

  /** Below this size, a scan of the codes is as fast as a walk of the default width. */
  private static final int MIN_GRAPH_SIZE = 2048;

  public WriteSettings(GraphShape shape, Map<String, String> labelFields) {
    this(shape, labelFields, MIN_GRAPH_SIZE, MIN_GRAPH_SIZE);
  }
}
