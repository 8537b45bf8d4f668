package io.github.lucenecatapult.search;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.lucenecatapult.view.Segment;
import java.io.IOException;
import java.util.stream.IntStream;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/**
 * What Lucene's queries add to the search of a single segment.
 *
 * @param patience is told of each step, and may then have the collector end the search
 * @param hasSoftLimit whether the visit limit only stands for the cost of Lucene's own scan
 */
public record Steering(
    KnnSearchStrategy.@Nullable Seeded seeded, @Nullable Runnable patience, boolean hasSoftLimit) {
  public static final Steering NONE = new Steering(null, null, false);

  public boolean isSeeded() {
    return seeded != null;
  }

  /** The ordinals that the query has chosen to start from. */
  public int[] seeds(Segment segment) throws IOException {
    IntStream.Builder ordinals = IntStream.builder();
    for (int left = seeded == null ? 0 : seeded.numberOfEntryPoints();
        seeded != null && left > 0;
        left--) {
      int ordinal = seeded.entryPoints().nextDoc();
      if (ordinal == NO_MORE_DOCS) {
        break;
      }
      if (ordinal < 0 || ordinal >= segment.size()) {
        throw new IllegalArgumentException(
            "field \"%s\": the seed %s is not one of the segment's %s ordinals"
                .formatted(segment.name(), ordinal, segment.size()));
      }
      ordinals.add(ordinal);
    }
    return ordinals.build().toArray();
  }
}
