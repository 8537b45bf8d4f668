package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.TestIndex.Hit;
import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.lucene.codecs.simpletext.SimpleTextCodec;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.junit.Test;
import org.junit.function.ThrowingRunnable;

/** Bad input gets an error that names the cause, and harms nothing else. */
public class BadInputTest {
  private static final float[] NOT_FINITE = {
    Float.NaN, Float.POSITIVE_INFINITY, Float.NEGATIVE_INFINITY
  };

  private final Topics topics = new Topics(12);

  private static void assertRefused(ThrowingRunnable action, String... words) {
    String message = assertThrows(IllegalArgumentException.class, action).getMessage();
    for (String word : words) {
      assertTrue("\"" + word + "\" is not in: " + message, message.contains(word));
    }
  }

  @Test
  public void aBadSettingIsNamedWithItsRangeAndValue() {
    CatapultSettings settings = CatapultSettings.DEFAULT;
    assertRefused(() -> settings.withMaxDegree(3), "maxDegree", "4 to 512", "got 3");
    assertRefused(() -> settings.withMaxDegree(513), "maxDegree", "got 513");
    assertRefused(() -> settings.withBuildBeamWidth(7), "buildBeamWidth", "8 to 4096", "got 7");
    assertRefused(() -> settings.withBuildBeamWidth(4097), "buildBeamWidth", "got 4097");
    assertRefused(() -> settings.withAlpha(0.5f), "alpha", "1 to 2", "got 0.5");
    assertRefused(() -> settings.withAlpha(Float.NaN), "alpha", "got NaN");
    assertRefused(() -> settings.withLabelField("embedding", ""), "labelField", "embedding");
    assertRefused(() -> OFF.withBeamWidth(0), "beamWidth", "1 to 100000", "got 0");
    assertRefused(() -> OFF.withBeamWidth(100_001), "beamWidth", "got 100001");
    assertRefused(() -> CatapultRegistry.shared().setBudgetBytes(-1), "budgetBytes", "got -1");
    assertRefused(
        () -> new CatapultCodec(new SimpleTextCodec(), field -> new CatapultVectorsFormat()),
        "SimpleText",
        "by field");
  }

  @Test
  public void settingsAtTheirLimitsWork() throws IOException {
    CatapultSettings least =
        CatapultSettings.DEFAULT.withMaxDegree(4).withBuildBeamWidth(8).withAlpha(1);
    CatapultSettings most =
        CatapultSettings.DEFAULT.withMaxDegree(512).withBuildBeamWidth(4096).withAlpha(2);
    for (CatapultSettings settings : List.of(least, most)) {
      try (TestIndex index =
          new TestIndex(EUCLIDEAN, TestIndex.config(TestIndex.codec(settings)))) {
        index.addSegment(topics.take(520));
        StoredGraphs.assertReachable(index.reader());
        assertAtLeast(settings.toString(), 0.8, index.run(topics.take(20), LEARNING).recall());
        assertEquals(
            520, index.hits(index.query(topics.next(), 1_000_000, null, LEARNING), 1000).size());
      }
    }
  }

  @Test
  public void systemPropertiesSetTheModeAndTheBudget() throws Exception {
    assertTrue(defaultsUnder("best_hit", "12345").contains("mode=BEST_HIT, learning=true) 12345"));
    String ignored = defaultsUnder("fastest", "-1");
    for (String expected :
        List.of(
            "lucene.catapult.mode",
            "fastest",
            "lucene.catapult.budgetBytes",
            "mode=NEIGHBORHOOD")) {
      assertTrue(ignored, ignored.contains(expected));
    }
  }

  private static String defaultsUnder(String mode, String budget) throws Exception {
    List<String> options =
        List.of("-Dlucene.catapult.mode=" + mode, "-Dlucene.catapult.budgetBytes=" + budget);
    Process process = ChildJvm.start(options, PrintDefaults.class);
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(output, 0, process.waitFor());
    return output;
  }

  /** Runs in a JVM of its own, as the properties are read once. */
  public static final class PrintDefaults {
    private PrintDefaults() {}

    public static void main(String[] arguments) {
      System.out.println(
          CatapultSearchStrategy.DEFAULT + " " + CatapultRegistry.shared().budgetBytes());
    }
  }

  @Test
  public void aBadDocumentIsRefusedAndTheOthersAreKept() throws IOException {
    try (TestIndex index = new TestIndex(COSINE, TestIndex.config(TestIndex.codec()))) {
      for (float[] vector : topics.take(600)) {
        index.add(vector);
      }
      for (float bad : NOT_FINITE) {
        assertRefused(
            () -> addChanged(index, vector -> vector[5] = bad),
            FIELD,
            "not finite",
            bad + " at index 5");
      }
      assertRefused(
          () -> addChanged(index, vector -> Arrays.fill(vector, 0)), FIELD, "zero vector");
      assertRefused(
          () ->
              index.writer.addDocument(
                  List.of(new KnnFloatVectorField(FIELD, new float[] {1, 2}, COSINE))),
          FIELD,
          "dimension");
      float[] tooWide = Topics.gaussian(new Random(1), 16_001, 1);
      assertRefused(
          () -> index.writer.addDocument(List.of(new KnnFloatVectorField("wide", tooWide))),
          "wide",
          "16000");
      index.add(topics.next());
      index.writer.commit();
      try (DirectoryReader reader = DirectoryReader.open(index.directory)) {
        assertEquals(601, reader.numDocs());
        Query query = index.query(index.vectors.getFirst(), 10, null, LEARNING);
        assertEquals(0, new IndexSearcher(reader).search(query, 1).scoreDocs[0].doc);
      }
    }
  }

  /** Lucene checks a vector when the field is made, so only a reused array gets past it. */
  private void addChanged(TestIndex index, Consumer<float[]> change) throws IOException {
    float[] vector = topics.next();
    KnnFloatVectorField field = new KnnFloatVectorField(FIELD, vector, COSINE);
    change.accept(vector);
    index.writer.addDocument(List.of(field));
  }

  @Test
  public void aBadQueryIsRefusedAndTheRegistryIsUnharmed() throws IOException {
    try (TestIndex index = new TestIndex(COSINE, TestIndex.config(TestIndex.codec()))) {
      index.addSegment(topics.take(600));
      float[] good = topics.next();
      List<Integer> before = index.search(good, 10, LEARNING).stream().map(Hit::id).toList();
      String stats = TestIndex.stats().toString();

      assertRefused(() -> index.search(new float[good.length], 10, LEARNING), FIELD, "zero vector");
      Query oneMatch =
          index.query(
              new float[good.length],
              10,
              NumericDocValuesField.newSlowExactQuery("id", 0),
              LEARNING);
      assertRefused(() -> index.hits(oneMatch, 10), FIELD, "zero vector");
      assertRefused(
          () -> index.search(new float[] {1, 2}, 10, LEARNING), FIELD, "dimension: 2", "64");
      assertRefused(
          () -> index.hits(new CatapultKnnQuery(FIELD, new float[] {1, 2}, 10), 10),
          FIELD,
          "dimension: 2");
      for (float bad : NOT_FINITE) {
        float[] target = good.clone();
        target[5] = bad;
        assertRefused(() -> new CatapultKnnQuery(FIELD, target, 10), FIELD, "not finite");
        assertRefused(
            () ->
                index
                    .leaf()
                    .searchNearestVectors(
                        FIELD, target, 10, AcceptDocs.fromLiveDocs(null, 600), 1000),
            FIELD,
            "not finite");
      }
      assertEquals(stats, TestIndex.stats().toString());
      assertEquals(before, index.search(good, 10, LEARNING).stream().map(Hit::id).toList());
    }
  }

  @Test
  public void aZeroByteVectorIsRefusedUnderCosine() throws IOException {
    try (TestIndex index = new TestIndex(COSINE, TestIndex.config(TestIndex.codec()))) {
      index.setEncoding(VectorEncoding.BYTE);
      index.addSegment(new float[] {1, 2, 3});
      assertRefused(() -> index.search(new float[3], 1, LEARNING), FIELD, "zero vector");
      byte[] vector = {1, 2, 3};
      KnnByteVectorField field = new KnnByteVectorField(FIELD, vector, COSINE);
      Arrays.fill(vector, (byte) 0);
      assertRefused(() -> index.writer.addDocument(List.of(field)), FIELD, "zero vector");
    }
  }
}
