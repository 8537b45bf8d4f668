package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultKnnQuery;
import io.github.lucenecatapult.CatapultRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Brings catapults to an index in Lucene's own HNSW format, without rewriting it. */
public final class StockHnsw {
  /** The hits of a query that was asked twice, and how many searches used a catapult. */
  record Outcome(List<Integer> ids, long catapultHits) {}

  private StockHnsw() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(folder -> System.out.println(run(folder)));
  }

  static Outcome run(Path folder) throws IOException {
    try (Directory directory = FSDirectory.open(folder)) {
      Sample.index(directory, new IndexWriterConfig(), 0, 2000);
      try (DirectoryReader reader = DirectoryReader.open(directory)) {
        IndexSearcher searcher = new IndexSearcher(reader);
        float[] target = Sample.queries(1).getFirst();
        search(searcher, target);
        return new Outcome(
            Sample.ids(reader, search(searcher, target)),
            Objects.requireNonNull(CatapultRegistry.shared().stats().get("embedding"))
                .catapultHits());
      }
    }
  }

  private static TopDocs search(IndexSearcher searcher, float[] target) throws IOException {
    return searcher.search(new CatapultKnnQuery("embedding", target, 10), 10);
  }
}
