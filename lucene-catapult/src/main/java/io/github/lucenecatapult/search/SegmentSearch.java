package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Matches;
import io.github.lucenecatapult.segments.SearchableField;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.HnswQueueSaturationCollector;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** Makes a {@link Search} of the call with which Lucene searches one segment. */
public final class SegmentSearch {
  private SegmentSearch() {}

  /** Reads the options from the collector's strategy, looking through a seeded one. */
  public static void run(
      SearchableField field,
      int maxDoc,
      Target target,
      KnnCollector collector,
      AcceptDocs accepted,
      Function<@Nullable KnnSearchStrategy, SearchOptions> optionsOf)
      throws IOException {
    KnnVectorValues values = field.exact().borrow();
    Matches matches = Matches.of(accepted, collector.visitLimit(), values, maxDoc);
    Scope scope =
        new Scope(
            Segments.inSequence(List.of(field)),
            new Scope.Leaf[] {new Scope.Leaf(values, matches, 0)},
            matches::fingerprint);

    KnnSearchStrategy outermost = collector.getSearchStrategy();
    KnnSearchStrategy strategy = outermost;
    while (strategy instanceof KnnSearchStrategy.Seeded wrapper) {
      strategy = wrapper.originalStrategy();
    }
    Steering steering =
        new Steering(
            outermost instanceof KnnSearchStrategy.Seeded seeded ? seeded : null,
            patience(strategy, collector),
            Matches.isFilterLimit(accepted, collector.visitLimit()));
    SearchOptions options = optionsOf.apply(strategy);

    Report report = Search.run(scope, options, steering, target, collector);
    if (options.listener() != null) {
      options.listener().accept(report);
    }
  }

  private static @Nullable Runnable patience(
      @Nullable KnnSearchStrategy strategy, KnnCollector collector) {
    if (strategy instanceof KnnSearchStrategy.Patience) {
      return strategy::nextVectorsBlock;
    }
    // Lucene only wires patience into its own strategy.
    return collector instanceof HnswQueueSaturationCollector patient
        ? patient::nextCandidate
        : null;
  }
}
