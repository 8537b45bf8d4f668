package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.List;

/**
 * An index in the cache that has been through a {@link History}, with a commit for each refresh, so
 * that every pass of every engine can meet the very same changes.
 */
public record Recording(Built index, Log log) {
  private static final String LOG = "log.json";

  /**
   * The seconds that one refresh, and the work around it, took.
   *
   * @param cpu of the whole process, background threads included
   */
  public record Refresh(
      double writing,
      double refreshing,
      double linking,
      double merging,
      double cpu,
      int segments) {}

  /**
   * What it took to make the recording.
   *
   * @param heapBytes what the registry held at the end, with no query asked
   */
  public record Log(List<Refresh> refreshes, List<MergeLog.Entry> merges, long heapBytes) {}

  /** Every format gets the merges that Lucene's default policy chose for its default format. */
  public static Recording of(Cache cache, Layout layout, Corpus corpus, History history)
      throws IOException {
    MergeLog merges =
        new MergeLog(
            layout == Layout.HNSW ? null : of(cache, Layout.HNSW, corpus, history).log().merges());
    Built built =
        Built.cached(
            cache,
            "live-%s-%s-%s".formatted(layout, layout.version(), history.id),
            folder ->
                Cache.write(
                    folder.resolveSibling(LOG),
                    Recorder.record(folder, layout, corpus, history, merges)));
    return new Recording(built, Cache.read(built.folder().resolveSibling(LOG), Log.class));
  }
}
