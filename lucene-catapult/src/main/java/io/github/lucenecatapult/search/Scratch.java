package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.graph.BeamSearch;
import io.github.lucenecatapult.graph.VisitedSet;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.registry.Nearby;
import org.jspecify.annotations.Nullable;

/** The buffers that a thread reuses from search to search. Between searches they hold no index. */
final class Scratch implements AutoCloseable {
  private static final ThreadLocal<Scratch> OF_THREAD = ThreadLocal.withInitial(Scratch::new);

  final BeamSearch search = new BeamSearch();
  final VisitedSet collected = new VisitedSet();
  final Nearby nearby = new Nearby();
  final OrdinalList entryPoints = new OrdinalList();
  final HitList hits = new HitList();
  final int[] batch = new int[Ordinals.BATCH];
  final float[] distances = new float[Ordinals.BATCH];
  private @Nullable PreparedQuery query;
  private boolean busy;

  static Scratch acquire() {
    // A collector or a filter could itself search, on this thread.
    Scratch scratch = OF_THREAD.get().busy ? new Scratch() : OF_THREAD.get();
    scratch.busy = true;
    return scratch;
  }

  PreparedQuery query(Metric metric) {
    if (query == null || !query.metric().equals(metric)) {
      query = new PreparedQuery(metric);
    }
    return query;
  }

  @Override
  public void close() {
    search.release();
    nearby.reset(0, 0);
    busy = false;
  }
}
