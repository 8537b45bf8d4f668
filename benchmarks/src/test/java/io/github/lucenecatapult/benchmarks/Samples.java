package io.github.lucenecatapult.benchmarks;

import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.benchmarks.data.VectorFiles;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FSDirectory;
import org.junit.function.ThrowingRunnable;

/** Random vectors, and files of them. */
public final class Samples {
  private Samples() {}

  public static float[][] gaussian(Random random, int rows, int dimensions) {
    float[][] vectors = new float[rows][dimensions];
    for (float[] vector : vectors) {
      for (int i = 0; i < dimensions; i++) {
        vector[i] = (float) random.nextGaussian();
      }
    }
    return vectors;
  }

  public static Path fbin(Path file, float[][] rows) throws IOException {
    VectorFiles.writeFbin(file, rows);
    return file;
  }

  /** In Lucene's default format, with a new segment at each cut. Every tenth row is deleted. */
  public static Path index(Path folder, float[][] rows, int... cuts) throws IOException {
    IndexWriterConfig config = new IndexWriterConfig().setMergePolicy(NoMergePolicy.INSTANCE);
    try (Directory directory = FSDirectory.open(folder);
        IndexWriter writer = new IndexWriter(directory, config)) {
      for (int row = 0; row < rows.length; row++) {
        if (Arrays.binarySearch(cuts, row) >= 0) {
          writer.flush();
        }
        writer.addDocument(
            List.of(
                new KnnFloatVectorField("v", rows[row], VectorSimilarityFunction.COSINE),
                new StringField("digit", "" + row % 10, Field.Store.NO)));
      }
      writer.deleteDocuments(new Term("digit", "0"));
    }
    return folder;
  }

  public static void assertRefused(String cause, ThrowingRunnable action) {
    String message = assertThrows(BadInputException.class, action).getMessage();
    assertTrue(message, message.contains(cause));
  }
}
