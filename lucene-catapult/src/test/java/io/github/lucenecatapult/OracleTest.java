package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.junit.Assert.assertEquals;

import io.github.lucenecatapult.TestIndex.Hit;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.lucene.codecs.simpletext.SimpleTextCodec;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.Query;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;
import org.junit.runners.Parameterized.Parameters;

/**
 * Hits and scores against SimpleText, which scans every vector, in each similarity and encoding.
 */
@RunWith(Parameterized.class)
public class OracleTest {
  private static final int K = 10;

  private final VectorSimilarityFunction similarity;
  private final VectorEncoding encoding;
  private final Topics topics = new Topics(8, 37);
  private final Random random = new Random(9);

  public OracleTest(VectorSimilarityFunction similarity, VectorEncoding encoding) {
    this.similarity = similarity;
    this.encoding = encoding;
  }

  @Parameters(name = "{0} {1}")
  public static List<Object[]> fields() {
    return Arrays.stream(VectorSimilarityFunction.values())
        .flatMap(each -> Arrays.stream(VectorEncoding.values()).map(e -> new Object[] {each, e}))
        .toList();
  }

  private float[] next() {
    boolean unit = similarity == DOT_PRODUCT && encoding == VectorEncoding.FLOAT32;
    float[] vector = Topics.times(unit ? 1 : 1 + random.nextDouble(), topics.next());
    for (int d = 0; encoding == VectorEncoding.BYTE && d < vector.length; d++) {
      vector[d] = Math.round(60 * vector[d]);
    }
    return encoding == VectorEncoding.BYTE ? vector : TestBits.stored(vector);
  }

  @Test
  public void agreesWithSimpleText() throws IOException {
    try (TestIndex index = new TestIndex(similarity, TestIndex.config(TestIndex.codec()));
        TestIndex oracle =
            new TestIndex(
                similarity,
                TestIndex.config(new SimpleTextCodec()),
                unused -> new ByteBuffersDirectory())) {
      float[][] vectors = Topics.many(700, () -> random.nextInt(10) == 0 ? null : next());
      for (TestIndex each : List.of(index, oracle)) {
        each.setEncoding(encoding);
        each.addSegment(Arrays.copyOf(vectors, 640));
        each.addSegment(Arrays.copyOfRange(vectors, 640, vectors.length));
        each.delete(id -> id % 13 == 0);
      }
      float[][] queries = Topics.many(12, this::next);
      double shared = 0;
      for (int i = 0; i < queries.length; i++) {
        Query filter = i % 2 == 0 ? null : IntPoint.newRangeQuery("id", 30 * i, 680);
        List<Hit> expected = oracle.hits(oracle.query(queries[i], K, filter, OFF), K);
        for (CatapultMode mode : CatapultMode.values()) {
          Query query = index.query(queries[i], K, filter, LEARNING.withMode(mode));
          shared += agreement(expected, index.hits(query, K));
        }
      }
      assertAtLeast(
          similarity + " " + encoding + ", agreement with SimpleText",
          0.98,
          shared / (queries.length * CatapultMode.values().length));

      List<Hit> all = oracle.search(queries[0], vectors.length, OFF);
      assertEquals(1, agreement(all, index.search(queries[0], vectors.length, LEARNING)), 0);
    }
  }

  private static double agreement(List<Hit> expected, List<Hit> actual) {
    assertEquals(expected.size(), actual.size());
    Map<Integer, Float> scores = expected.stream().collect(Collectors.toMap(Hit::id, Hit::score));
    int shared = 0;
    for (Hit hit : actual) {
      Float score = scores.get(hit.id());
      if (score != null) {
        assertEquals(score, hit.score(), 1e-5f * score);
      }
      shared += score != null || hit.score() == expected.getLast().score() ? 1 : 0;
    }
    return shared / (double) expected.size();
  }
}
