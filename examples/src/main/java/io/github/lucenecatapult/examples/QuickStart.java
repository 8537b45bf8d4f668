package io.github.lucenecatapult.examples;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultSearcher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;

/** Indexes vectors and searches them. Two lines differ from plain Lucene. */
public final class QuickStart {
  private QuickStart() {}

  public static void main(String[] args) throws IOException {
    List<float[]> vectors = Sample.vectors(1000);
    Sample.inTemporaryFolder(
        folder -> {
          for (ScoreDoc hit : indexAndSearch(folder, vectors, vectors.get(42)).scoreDocs) {
            System.out.println("doc " + hit.doc + ", score " + hit.score);
          }
        });
  }

  static TopDocs indexAndSearch(Path folder, List<float[]> vectors, float[] target)
      throws IOException {
    IndexWriterConfig config = new IndexWriterConfig();
    config.setCodec(new CatapultCodec());
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (float[] vector : vectors) {
        writer.addDocument(List.of(new KnnFloatVectorField("embedding", vector)));
      }
      try (DirectoryReader reader = DirectoryReader.open(writer)) {
        Query query = new KnnFloatVectorQuery("embedding", target, 10);
        return new CatapultSearcher(reader).search(query, 10);
      }
    }
  }
}
