package io.github.lucenecatapult.query;

import io.github.lucenecatapult.knn.Options;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.jspecify.annotations.Nullable;

/** Carries a query's options for one segment through Lucene to the reader. */
public final class SegmentStrategy extends KnnSearchStrategy {
  private final Options options;

  SegmentStrategy(Options options) {
    this.options = options;
  }

  public Options options() {
    return options;
  }

  @Override
  public void nextVectorsBlock() {}

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SegmentStrategy that && options.equals(that.options);
  }

  @Override
  public int hashCode() {
    return options.hashCode();
  }
}
