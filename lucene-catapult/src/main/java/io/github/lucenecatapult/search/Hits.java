package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.graph.VisitedSet;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.segments.Batches;
import io.github.lucenecatapult.segments.Segments;
import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import java.util.List;
import org.apache.lucene.search.KnnCollector;

/**
 * The only way to the collector. Whatever gets there is accepted, has Lucene's own exact score for
 * this query, and gets there once. Also keeps the count of vectors scored.
 */
final class Hits {
  /** The depth of a hit that did not come from a walk on codes. */
  static final int DEEP = Integer.MAX_VALUE;

  /** Enough for a decay of up to 0.8. A query with a higher one asks for a long search. */
  private static final int MAX_CREEPING_STEPS = 512;

  final Scope scope;
  private final Segments segments;
  private final Target target;
  private final KnnCollector collector;
  private final Scratch scratch;
  private final VisitedSet collected;
  private final Metric metric;
  private final long allowed;
  private long reportable;
  private long scored;
  private boolean floorCreeps;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  Hits(Scope scope, Target target, KnnCollector collector, boolean softLimit, Scratch scratch) {
    this.scope = scope;
    this.segments = scope.segments;
    this.target = target;
    this.collector = collector;
    this.scratch = scratch;
    this.collected = scratch.collected;
    this.metric = segments.field(0).metric();
    collected.reset(scope.length());
    scratch.hits.size = 0;
    // Lucene limits a filtered search to its number of matches, and past that scans them at full
    // precision. Our own scan is cheaper, so that limit caps the reported count and stops nothing.
    long left = collector.visitLimit() - collector.visitedCount();
    this.allowed = softLimit || collector.visitLimit() >= Integer.MAX_VALUE ? Long.MAX_VALUE : left;
    this.reportable = softLimit ? Math.max(0, left - 1) : Long.MAX_VALUE;
  }

  int k() {
    return collector.k();
  }

  void count(int vectors) {
    scored += vectors;
    int reported = (int) Math.min(vectors, reportable);
    reportable -= reported;
    // Lucene 10.3 asserts that it is told of some.
    if (reported > 0) {
      collector.incVisitedCount(reported);
    }
  }

  long scored() {
    return scored;
  }

  /** Whether the collector wants the best k, whatever that costs. Ask before it has any. */
  boolean isUnbounded() {
    return allowed == Long.MAX_VALUE
        && floor() == Float.NEGATIVE_INFINITY
        && !LuceneCompat.isForSimilarity(collector);
  }

  /** How many more vectors the visit limit allows. */
  long allowance() {
    return allowed - scored;
  }

  /** Whether the visit limit, a timeout or the collector's patience has ended the search. */
  boolean isStopped() {
    return collector.earlyTerminated();
  }

  /** The score that a vector must beat to matter. */
  float floor() {
    return collector.minCompetitiveSimilarity();
  }

  /** {@link #floor} as a distance. */
  float cutoff() {
    return metric.distance(floor());
  }

  float distance(float score) {
    return metric.distance(score);
  }

  /** Whether the node is accepted, and the collector has not seen it. */
  boolean isOpen(int node) {
    return scope.get(node) && !collected.contains(node);
  }

  /** Says which raw vectors are about to be scored, so that they are fetched together. */
  void prefetch(int[] nodes, int count) throws IOException {
    Batches batches = scratch.batches;
    for (int from = 0; from < count; from += Batches.MAX_NODES) {
      int to = Math.min(count, from + Batches.MAX_NODES);
      for (int i = batches.split(segments, nodes, from, to) - 1; i >= 0; i--) {
        Batches.Batch batch = batches.get(i);
        touched +=
            segments
                .field(batch.segment)
                .exact()
                .prefetch(scope.leaf(batch.segment).values(), batch.ordinals, batch.size);
      }
    }
  }

  /** Scores any node exactly, and collects it if it {@linkplain #isOpen is open}. */
  float score(int node, int depth) throws IOException {
    int segment = segments.segmentOf(node);
    Scope.Leaf leaf = scope.leaf(segment);
    int ordinal = node - segments.base(segment);
    float score = target.score(metric.similarity(), leaf.values(), ordinal);
    count(1);
    // A similarity query lowers its bound when it is shown a worse score, so it is shown none.
    if (scope.get(node) && collected.add(node) && !(score < floor())) {
      scratch.hits.add(node, score, depth);
      collect(leaf.docBase() + leaf.matches().doc(ordinal), score);
    }
    return score;
  }

  /**
   * Lucene's similarity query starts from the lowest float, and only moves its floor part of the
   * way to each score that it rejects. That gives HNSW room to explore, which our beam has anyway.
   * So it is shown such a score until its floor is there.
   */
  private void collect(int doc, float score) {
    float before = floor();
    collector.collect(doc, score);
    floorCreeps |= before < floor() && floor() < 0;
    for (int left = MAX_CREEPING_STEPS; floorCreeps && left > 0 && before < floor(); left--) {
      before = floor();
      collector.collect(doc, score);
    }
  }

  /** A node's stored vector. */
  Target vector(int node) throws IOException {
    int segment = segments.segmentOf(node);
    return target.at(scope.leaf(segment).values(), node - segments.base(segment));
  }

  /** The score of a node for any vector. Nothing is collected. */
  float compare(Target vector, int node) throws IOException {
    int segment = segments.segmentOf(node);
    count(1);
    return vector.score(
        metric.similarity(), scope.leaf(segment).values(), node - segments.base(segment));
  }

  /** Scans at full precision, for when codes would save nothing. */
  void scoreAll(List<Plan.Scan> scans) throws IOException {
    int[] batch = scratch.batch;
    for (Plan.Scan scan : scans) {
      Ordinals nodes = scope.nodes(scan);
      for (int count; !isStopped() && (count = nodes.next(batch)) > 0; ) {
        for (int i = 0; i < count && allowance() > 0; i++) {
          if (isOpen(batch[i])) {
            score(batch[i], DEEP);
          }
        }
      }
    }
  }

  /** The hits that the collector has kept, best first. */
  HitList kept() {
    scratch.hits.retain(floor());
    scratch.hits.sort();
    return scratch.hits;
  }
}
