package io.github.lucenecatapult.benchmarks.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.index.VectorSimilarityFunction;

/**
 * Proximity's approximate result cache: a query close enough to a cached one gets that one's hits,
 * and the index is never asked. It holds every query that missed. For one thread.
 */
public final class ProximityCache {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Entry(float[] query, int[] hits) {}

  private final VectorSimilarityFunction similarity;
  private final float threshold;
  private final List<Entry> entries = new ArrayList<>();

  /** A cached query matches if its score against the new one is at least {@code threshold}. */
  public ProximityCache(VectorSimilarityFunction similarity, float threshold) {
    this.similarity = similarity;
    this.threshold = threshold;
  }

  public Optional<int[]> get(float[] query) {
    Entry nearest = null;
    float best = threshold;
    for (Entry entry : entries) {
      float score = similarity.compare(query, entry.query);
      if (score >= best) {
        best = score;
        nearest = entry;
      }
    }
    return Optional.ofNullable(nearest).map(Entry::hits);
  }

  public void put(float[] query, int[] hits) {
    entries.add(new Entry(query, hits));
  }
}
