package io.github.lucenecatapult.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntField;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.store.Directory;
import org.apache.lucene.util.IOConsumer;
import org.apache.lucene.util.IOUtils;

/** A made-up catalogue, in place of your documents and your embedding model. */
final class Sample {
  static final int DOCUMENTS = 6000;

  private static final int DIMENSION = 16;

  private Sample() {}

  /** The embedding of a document. Any number past the documents gives a query. */
  static float[] vector(int id) {
    Random random = new Random(id * 0x9E37_79B9_7F4A_7C15L);
    float[] vector = new float[DIMENSION];
    for (int i = 0; i < DIMENSION; i++) {
      vector[i] = (float) random.nextGaussian();
    }
    return vector;
  }

  static List<float[]> vectors(int count) {
    return IntStream.range(0, count).mapToObj(Sample::vector).toList();
  }

  static List<float[]> queries(int count) {
    return IntStream.range(DOCUMENTS, DOCUMENTS + count).mapToObj(Sample::vector).toList();
  }

  static String category(int id) {
    return id % 2 == 0 ? "books" : "music";
  }

  static int price(int id) {
    return id % 100;
  }

  static Document document(int id) {
    Document document = new Document();
    document.add(new IntField("id", id, Field.Store.YES));
    document.add(new KeywordField("category", category(id), Field.Store.NO));
    document.add(new IntField("price", price(id), Field.Store.NO));
    document.add(new KnnFloatVectorField("embedding", vector(id)));
    return document;
  }

  /** Adds the documents with these ids, as one segment. */
  static void index(Directory directory, IndexWriterConfig config, int from, int to)
      throws IOException {
    try (IndexWriter writer = new IndexWriter(directory, config)) {
      for (int id = from; id < to; id++) {
        writer.addDocument(document(id));
      }
    }
  }

  static List<Integer> ids(IndexReader reader, TopDocs hits) throws IOException {
    List<Integer> ids = new ArrayList<>();
    for (ScoreDoc hit : hits.scoreDocs) {
      ids.add(reader.storedFields().document(hit.doc).getField("id").numericValue().intValue());
    }
    return ids;
  }

  static void inTemporaryFolder(IOConsumer<Path> program) throws IOException {
    Path folder = Files.createTempDirectory("catapult-example");
    try {
      program.accept(folder);
    } finally {
      IOUtils.rm(folder);
    }
  }
}
