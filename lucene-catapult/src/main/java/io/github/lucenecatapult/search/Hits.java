package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.graph.VisitedSet;
import io.github.lucenecatapult.quantize.Metric;
import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.search.KnnCollector;

/**
 * The only way to the collector. Whatever gets there is a match, has Lucene's own exact score for
 * this query, and gets there once. Also keeps the count of vectors scored.
 */
final class Hits {
  /** The depth of a hit that did not come from a walk on codes. */
  static final int DEEP = Integer.MAX_VALUE;

  final Matches matches;
  final HitList list;
  private final KnnCollector collector;
  private final Scorer scorer;
  private final ExactVectors all;
  private final KnnVectorValues values;
  private final VisitedSet collected;
  private final Metric metric;
  private final float sharedFloor;
  private final long allowed;
  private long reportable;
  private long scored;

  @SuppressWarnings("UnusedVariable") // See Prefetcher.touch.
  private int touched;

  /** Lucene's similarity between the query and a raw vector. */
  @FunctionalInterface
  interface Scorer {
    float score(int ordinal) throws IOException;
  }

  /** The raw vectors of a field, and the query's exact scorer over them. */
  record Exact(ExactVectors all, KnnVectorValues values, Scorer scorer, Metric metric) {}

  Hits(KnnCollector collector, Matches matches, Exact exact, float sharedFloor, Scratch scratch) {
    this.collector = collector;
    this.matches = matches;
    this.scorer = exact.scorer();
    this.all = exact.all();
    this.values = exact.values();
    this.metric = exact.metric();
    this.sharedFloor = sharedFloor;
    this.collected = scratch.collected;
    this.list = scratch.hits;
    collected.reset(matches.length());
    list.size = 0;
    // Lucene limits a filtered search to its number of matches, and past that scans them at full
    // precision. Our own scan is cheaper, so that limit caps the reported count and stops nothing.
    long left = collector.visitLimit() - collector.visitedCount();
    boolean fallback = matches.isFallbackLimit(collector.visitLimit());
    this.allowed = fallback || collector.visitLimit() >= Integer.MAX_VALUE ? Long.MAX_VALUE : left;
    this.reportable = fallback ? Math.max(0, left - 1) : Long.MAX_VALUE;
  }

  int k() {
    return collector.k();
  }

  void count(int vectors) {
    scored += vectors;
    int reported = (int) Math.min(vectors, reportable);
    reportable -= reported;
    collector.incVisitedCount(reported);
  }

  long scored() {
    return scored;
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
    return Math.max(sharedFloor, collector.minCompetitiveSimilarity());
  }

  /** {@link #floor} as a distance. */
  float reach() {
    return metric.distance(floor());
  }

  /** The distance beyond which other segments have made hits needless. */
  float sharedReach() {
    return metric.distance(sharedFloor);
  }

  float distance(float score) {
    return metric.distance(score);
  }

  boolean isCollected(int ordinal) {
    return collected.contains(ordinal);
  }

  /** Whether the ordinal is a match that the collector has not seen. */
  boolean isOpen(int ordinal) {
    return !collected.contains(ordinal) && matches.get(ordinal);
  }

  /** Says which raw vectors are about to be scored, so that they are fetched together. */
  void prefetch(int[] ordinals, int count) throws IOException {
    touched = all.prefetch(values, ordinals, count);
  }

  /** Scores any vector exactly, and collects it if it {@linkplain #isOpen is open}. */
  float score(int ordinal, int depth) throws IOException {
    float score = scorer.score(ordinal);
    count(1);
    // A similarity query lowers its bound when it is shown a worse score, so it is shown none.
    if (matches.get(ordinal)
        && collected.add(ordinal)
        && !(score < collector.minCompetitiveSimilarity())) {
      list.add(ordinal, score, depth);
      collector.collect(values.ordToDoc(ordinal), score);
    }
    return score;
  }
}
