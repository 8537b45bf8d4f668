package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultMode;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.CatapultSearcher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Pages through one query's hits while other queries teach the registry. */
public final class RepeatablePaging {
  static final int PAGES = 5;
  static final int PAGE_SIZE = 10;

  private RepeatablePaging() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(folder -> run(folder).forEach(System.out::println));
  }

  /** Returns the documents of each page. */
  static List<List<Integer>> run(Path folder) throws IOException {
    List<float[]> queries = Sample.queries(1 + PAGES);
    List<List<Integer>> pages = new ArrayList<>();
    try (Directory directory = FSDirectory.open(folder)) {
      Sample.index(directory, new IndexWriterConfig().setCodec(new CatapultCodec()), 0, 2000);
      try (DirectoryReader reader = DirectoryReader.open(directory)) {
        IndexSearcher searcher = new CatapultSearcher(reader);
        Query query = repeatable(queries.getFirst());
        TopDocs page = searcher.search(query, PAGE_SIZE);
        while (page.scoreDocs.length > 0) {
          pages.add(Sample.ids(reader, page));
          searcher.search(new KnnFloatVectorQuery("embedding", queries.get(pages.size()), 10), 10);
          page = searcher.searchAfter(page.scoreDocs[page.scoreDocs.length - 1], query, PAGE_SIZE);
        }
      }
    }
    return pages;
  }

  /** Gives the same hits on the same reader, whatever other queries do meanwhile. */
  static Query repeatable(float[] target) {
    CatapultSearchStrategy off = CatapultSearchStrategy.DEFAULT.withMode(CatapultMode.OFF);
    return new KnnFloatVectorQuery("embedding", target, PAGES * PAGE_SIZE, null, off);
  }

  /** Uses catapults, and gives the same hits for as long as no other query learns. */
  static Query readOnly(float[] target) {
    CatapultSearchStrategy frozen = CatapultSearchStrategy.DEFAULT.withLearning(false);
    return new KnnFloatVectorQuery("embedding", target, PAGES * PAGE_SIZE, null, frozen);
  }
}
