package io.github.lucenecatapult.view;

import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.memory.Counters;
import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.memory.Member;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Prefetcher;
import io.github.lucenecatapult.quantize.Quantizer;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One field of one open segment, shared by all its searches. Holding it keeps no file open.
 *
 * @param graph null if the segment is too small for one
 * @param member what a memory knows it by
 */
public record Segment(
    Quantizer quantizer,
    Codes codes,
    Prefetcher codePrefetcher,
    ExactVectors exact,
    @Nullable OwnGraph graph,
    Planner planner,
    List<Ancestor> ancestors,
    Index.Lease lease,
    Member member,
    String name) {

  /**
   * The graph of all the segment's vectors.
   *
   * @param cursors gives each search its view of it
   * @param medoidLength under inner product, stands for the greatest length: where lengths differ,
   *     the medoid is among the longest vectors
   */
  public record OwnGraph(
      Supplier<Graph> cursors,
      int degree,
      int medoid,
      float medoidLength,
      boolean hasNearDuplicates) {}

  public Counters counters() {
    return lease.index().counters(name);
  }

  public Metric metric() {
    return quantizer.metric();
  }

  public int size() {
    return exact.size();
  }

  public float[] centre() {
    return quantizer.centre();
  }
}
