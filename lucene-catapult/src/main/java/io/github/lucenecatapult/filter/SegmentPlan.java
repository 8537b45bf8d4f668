package io.github.lucenecatapult.filter;

import java.util.List;

/**
 * How to search one segment.
 *
 * @param labels for {@link Kind#LABEL_WALK}, the labels to walk in
 * @param rest for {@link Kind#LABEL_WALK}, the matches outside them, to be scanned
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SegmentPlan(Kind kind, List<Label> labels, int[] rest) {
  public static final SegmentPlan SCAN = new SegmentPlan(Kind.SCAN, List.of(), new int[0]);
  public static final SegmentPlan GRAPH_WALK =
      new SegmentPlan(Kind.GRAPH_WALK, List.of(), new int[0]);

  /** The ordinals of these constants are stored in registry snapshots. */
  public enum Kind {
    /** Score every match on its code. */
    SCAN,
    /** Walk the whole graph, stepping over the nodes that do not match. */
    GRAPH_WALK,
    /** Walk the graphs of the labels that hold the matches. */
    LABEL_WALK
  }
}
