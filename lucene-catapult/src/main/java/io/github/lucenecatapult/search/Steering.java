package io.github.lucenecatapult.search;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.lucenecatapult.segments.SearchableField;
import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * What Lucene's queries add to the search of a single segment.
 *
 * @param patience is told of each step, and may then have the collector end the search
 * @param hasSoftLimit whether the visit limit only stands for the cost of Lucene's own scan
 */
record Steering(
    KnnSearchStrategy.@Nullable Seeded seeded, @Nullable Runnable patience, boolean hasSoftLimit) {
  static final Steering NONE = new Steering(null, null, false);

  boolean isSeeded() {
    return seeded != null;
  }

  void addSeeds(SearchableField field, NodeList entryPoints) throws IOException {
    if (seeded == null) {
      return;
    }
    DocIdSetIterator seeds = seeded.entryPoints();
    for (int left = seeded.numberOfEntryPoints(); left > 0; left--) {
      int ordinal = seeds.nextDoc();
      if (ordinal == NO_MORE_DOCS) {
        return;
      }
      if (ordinal < 0 || ordinal >= field.size()) {
        throw new IllegalArgumentException(
            "field \"%s\": the seed %s is not one of the segment's %s ordinals"
                .formatted(field.name(), ordinal, field.size()));
      }
      entryPoints.add(ordinal);
    }
  }
}
