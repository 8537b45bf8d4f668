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

  /** Below these sizes, scanning the codes is as fast as a walk. */
  public WriteSettings(GraphShape shape, Map<String, String> labelFields) {
    this(shape, labelFields, 512, 2048);
  }
}
