package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.CatapultSearcher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;

/** Saves what the registry has learned, and starts warm from it. */
public final class WarmRestart {
  static final int QUERIES = 50;

  private WarmRestart() {}

  public static void main(String[] args) throws IOException {
    Sample.inTemporaryFolder(WarmRestart::run);
  }

  /** Returns the statistics of a cold start and of the warm one after it. */
  static List<CatapultRegistry.FieldStats> run(Path folder) throws IOException {
    CatapultRegistry.shared().setBudgetBytes(16L << 20);
    try (Directory directory = open(folder.resolve("index"))) {
      Sample.index(directory, new IndexWriterConfig().setCodec(new CatapultCodec()), 0, 2000);
      Path snapshot = folder.resolve("registry.snapshot");
      return List.of(
          startServeAndStop(directory, snapshot), startServeAndStop(directory, snapshot));
    }
  }

  /** Opens a directory as for an index that is larger than RAM. */
  private static Directory open(Path folder) throws IOException {
    MMapDirectory directory = new MMapDirectory(folder);
    directory.setReadAdvice(MMapDirectory.ADVISE_BY_CONTEXT);
    return directory;
  }

  private static CatapultRegistry.FieldStats startServeAndStop(Directory directory, Path snapshot)
      throws IOException {
    CatapultRegistry.shared().clear(); // As in a new JVM.

    CatapultRegistry registry = CatapultRegistry.shared();
    try (DirectoryReader reader = DirectoryReader.open(directory)) {
      try {
        registry.load(snapshot); // After the readers have opened.
      } catch (IOException e) {
        System.out.println("Starting cold: " + e.getMessage());
      }
      serve(new CatapultSearcher(reader));
      registry.save(snapshot); // Before they close.
    }
    printStats();
    return Objects.requireNonNull(registry.stats().get("embedding"));
  }

  private static void serve(IndexSearcher searcher) throws IOException {
    for (float[] target : Sample.queries(QUERIES)) {
      searcher.search(new KnnFloatVectorQuery("embedding", target, 10), 10);
    }
  }

  private static void printStats() {
    Map<String, CatapultRegistry.FieldStats> byField = CatapultRegistry.shared().stats();
    byField.forEach((field, stats) -> System.out.println(field + ": " + stats));
  }
}
