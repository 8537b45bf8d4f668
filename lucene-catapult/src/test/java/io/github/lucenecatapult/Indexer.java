package io.github.lucenecatapult;

import static io.github.lucenecatapult.TestIndex.FIELD;

import io.github.lucenecatapult.codec.WriteSettings;
import io.github.lucenecatapult.graph.GraphShape;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.tests.util.TestUtil;

/** Adds and commits documents whose vectors follow from their ids, for faults to interrupt. */
public final class Indexer {
  private static final int BATCH = 80;
  static final String COMMITTED = "committed ";

  private Indexer() {}

  /** Graphs and labels even in small segments, so that faults strike every part of a build. */
  private static IndexWriterConfig config(boolean compound) {
    WriteSettings settings =
        TestBits.applyTo(
            new WriteSettings(new GraphShape(8, 16, 1.2f), Map.of(FIELD, "tag"), 16, 16));
    LogDocMergePolicy merges = new LogDocMergePolicy();
    merges.setMergeFactor(2);
    merges.setMinMergeDocs(1);
    merges.setNoCFSRatio(compound ? 1 : 0);
    Codec codec =
        new CatapultCodec(TestUtil.getDefaultCodec(), field -> new CatapultVectorsFormat(settings));
    return TestIndex.config(codec).setMergePolicy(merges).setUseCompoundFile(compound);
  }

  static float[] vector(int id) {
    return Topics.gaussian(new Random(31L * id), 12, 1);
  }

  /** Goes on from the last commit, and reports each new one's number of documents. */
  static void index(Directory directory, boolean compound, int batches, Consumer<Integer> committed)
      throws IOException {
    try (IndexWriter writer = new IndexWriter(directory, config(compound))) {
      int id = writer.getDocStats().numDocs;
      for (int batch = 0; batch < batches; batch++) {
        for (int end = id + BATCH; id < end; id++) {
          writer.addDocument(
              List.of(
                  new KnnFloatVectorField(FIELD, vector(id)),
                  new NumericDocValuesField("id", id),
                  new KeywordField("tag", "t" + id % 2, Field.Store.NO)));
        }
        writer.commit();
        committed.accept(id);
      }
    }
  }

  /** Indexes into a folder until it is killed. */
  public static void main(String[] arguments) throws IOException {
    try (Directory directory = new MMapDirectory(Path.of(arguments[0]))) {
      index(directory, false, 10_000, count -> System.out.println(COMMITTED + count));
    }
  }
}
