package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.CatapultSearcher;
import io.github.lucenecatapult.CatapultSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Filters by a label, which has a graph of its own, and by a range, which needs none. */
public final class Filters {
  /** The hits under each filter, and how the label was searched. */
  record Outcome(List<Integer> books, List<Integer> cheap, String plan) {}

  private Filters() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(folder -> System.out.println(run(folder)));
  }

  static Outcome run(Path folder) throws IOException {
    CatapultSettings settings = CatapultSettings.DEFAULT.withLabelField("embedding", "category");
    IndexWriterConfig config = new IndexWriterConfig().setCodec(new CatapultCodec(settings));

    try (Directory directory = FSDirectory.open(folder)) {
      Sample.index(directory, config, 0, Sample.DOCUMENTS);
      try (DirectoryReader reader = DirectoryReader.open(directory)) {
        return search(new CatapultSearcher(reader), Sample.queries(1).getFirst());
      }
    }
  }

  private static Outcome search(IndexSearcher searcher, float[] target) throws IOException {
    Query cheap = IntField.newRangeQuery("price", 0, 9);
    TopDocs cheapHits =
        searcher.search(new KnnFloatVectorQuery("embedding", target, 10, cheap), 10);

    // At the default width, a label this small would be scanned.
    CatapultSearchStrategy strategy = CatapultSearchStrategy.DEFAULT.withBeamWidth(32);
    Query books = KeywordField.newExactQuery("category", "books");
    Query query =
        searcher.rewrite(new KnnFloatVectorQuery("embedding", target, 10, books, strategy));
    TopDocs hits = searcher.search(query, 10);
    String plan = searcher.explain(query, hits.scoreDocs[0].doc).getDescription();

    IndexReader reader = searcher.getIndexReader();
    return new Outcome(Sample.ids(reader, hits), Sample.ids(reader, cheapHits), plan);
  }
}
