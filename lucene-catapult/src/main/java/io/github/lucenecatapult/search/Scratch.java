package io.github.lucenecatapult.search;

import io.github.lucenecatapult.budget.BufferPool;
import io.github.lucenecatapult.entries.Nearby;
import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.graph.BeamSearch;
import io.github.lucenecatapult.graph.VisitedSet;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.view.Batches;
import io.github.lucenecatapult.view.PreparedQuery;
import org.jspecify.annotations.Nullable;

/** The buffers that one search passes on to the next. Between searches they hold no index. */
final class Scratch extends BufferPool.Buffers implements AutoCloseable {
  /** Buffers that one large query has grown past this are not worth keeping for the usual ones. */
  private static final long MAX_GROWN_BYTES = 256 << 10;

  /** Of the objects themselves, and of the arrays that never grow. */
  private static final long SHALLOW_BYTES = 6 << 10;

  final BeamSearch search = new BeamSearch();
  final BeamSearch sideSearch = new BeamSearch();
  final VisitedSet collected = new VisitedSet();
  final Nearby nearby = new Nearby();

  final HitList hits = new HitList();
  final Batches batches = new Batches();
  final int[] batch = new int[Ordinals.BATCH];
  final float[] distances = new float[Ordinals.BATCH];
  private final BufferPool pool;
  private @Nullable PreparedQuery query;

  private Scratch(BufferPool pool) {
    this.pool = pool;
  }

  static Scratch acquire(BufferPool pool) {
    return pool.take() instanceof Scratch idle ? idle : new Scratch(pool);
  }

  PreparedQuery query(Metric metric) {
    if (query == null || !query.metric().equals(metric)) {
      query = new PreparedQuery(metric);
    }
    return query;
  }

  private long grownBytes() {
    return search.grownBytes() + sideSearch.grownBytes() + collected.grownBytes() + hits.bytes();
  }

  @Override
  protected long bytes() {
    return SHALLOW_BYTES
        + grownBytes()
        + search.fixedBytes()
        + sideSearch.fixedBytes()
        + collected.fixedBytes()
        + batches.bytes()
        + (query == null ? 0 : query.bytes());
  }

  @Override
  public void close() {
    search.release();
    sideSearch.release();
    nearby.reset(0, 0);
    if (grownBytes() > MAX_GROWN_BYTES) {
      pool.discard(this);
    } else {
      pool.giveBack(this);
    }
  }
}
