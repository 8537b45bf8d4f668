package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultSearcher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Searches an index while it grows. */
public final class LiveIndex {
  private static final int DOCUMENTS = 3000;
  private static final int REFRESH_EVERY = 500;

  private LiveIndex() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(folder -> System.out.println(run(folder)));
  }

  /** After each refresh, searches for the first of the new documents. Returns what was found. */
  static List<Integer> run(Path folder) throws IOException {
    List<Integer> found = new ArrayList<>();
    IndexWriterConfig config = new IndexWriterConfig().setCodec(new CatapultCodec());
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      SearcherManager manager = new SearcherManager(writer, CatapultSearcher.factory());
      try (manager) {
        for (int first = 0; first < DOCUMENTS; first += REFRESH_EVERY) {
          for (int id = first; id < first + REFRESH_EVERY; id++) {
            writer.addDocument(Sample.document(id));
          }
          manager.maybeRefreshBlocking();
          found.add(nearest(manager, Sample.vector(first)));
        }
      }
    }
    return found;
  }

  private static int nearest(SearcherManager manager, float[] target) throws IOException {
    IndexSearcher searcher = manager.acquire();
    try {
      TopDocs hits = searcher.search(new KnnFloatVectorQuery("embedding", target, 10), 10);
      return Sample.ids(searcher.getIndexReader(), hits).getFirst();
    } finally {
      manager.release(searcher);
    }
  }
}
