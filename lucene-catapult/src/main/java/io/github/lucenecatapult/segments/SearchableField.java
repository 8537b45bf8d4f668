package io.github.lucenecatapult.segments;

import io.github.lucenecatapult.filter.Planner;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Prefetcher;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.registry.Ancestor;
import io.github.lucenecatapult.registry.FieldMemory;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.registry.Segment;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One field of one open segment, shared by all its searches. Holding it keeps no file open.
 *
 * @param graph null if the segment is too small for one
 */
public record SearchableField(
    Quantizer quantizer,
    Codes codes,
    Prefetcher codePrefetcher,
    ExactVectors exact,
    @Nullable OwnGraph graph,
    Planner planner,
    List<Ancestor> ancestors,
    Registry.Lease lease,
    FieldMemory memory)
    implements Segment {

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

  public String name() {
    return memory.field();
  }

  public Metric metric() {
    return quantizer.metric();
  }

  @Override
  public int size() {
    return exact.size();
  }

  @Override
  public boolean hasGraph() {
    return graph != null;
  }

  @Override
  public float[] centre() {
    return quantizer.centre();
  }
}
