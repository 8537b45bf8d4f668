package io.github.lucenecatapult.knn;

import io.github.lucenecatapult.filter.Accepted;
import io.github.lucenecatapult.search.Steering;
import io.github.lucenecatapult.search.Target;
import io.github.lucenecatapult.view.Segment;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.HnswQueueSaturationCollector;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** Makes a {@link KnnSearch} of the call with which Lucene searches one segment. */
public final class SegmentSearch {
  private SegmentSearch() {}

  /** Reads the options from the collector's strategy, looking through a seeded one. */
  public static void run(
      Segment field,
      int maxDoc,
      Target target,
      KnnCollector collector,
      AcceptDocs accepted,
      Function<@Nullable KnnSearchStrategy, Options> optionsOf)
      throws IOException {

    KnnSearchStrategy outermost = collector.getSearchStrategy();
    KnnSearchStrategy strategy = outermost;
    while (strategy instanceof KnnSearchStrategy.Seeded wrapper) {
      strategy = wrapper.originalStrategy();
    }
    Steering steering =
        new Steering(
            outermost instanceof KnnSearchStrategy.Seeded seeded ? seeded : null,
            patience(strategy, collector),
            Accepted.isFilterLimit(accepted, collector.visitLimit()));
    Options options = optionsOf.apply(strategy);

    List<Accepted> documents = List.of(Accepted.of(accepted, collector.visitLimit(), maxDoc));
    Report report =
        new KnnSearch(List.of(field), null, documents, options, steering).run(target, collector);
    if (options.listener() != null && report != null) {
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
