package io.github.lucenecatapult.filter;

import java.util.List;

/**
 * How to search one segment.
 *
 * @param walks false to scan its matches
 * @param labels those to walk in; none to walk the whole graph
 * @param rest the matches outside the labels, to be scanned
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SegmentPlan(boolean walks, List<Label> labels, int[] rest) {
  static final SegmentPlan SCAN = new SegmentPlan(false, List.of(), new int[0]);
  static final SegmentPlan GRAPH_WALK = new SegmentPlan(true, List.of(), new int[0]);
}
