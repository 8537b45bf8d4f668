package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.Outcome;

import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.search.Query;
import org.junit.Test;

/** Data and queries that could cost several times what they cost Lucene's HNSW, and must not. */
public class CostTest {
  private final Random random = new Random(3);

  private void assertCheap(String what, double most, float[][] documents, Supplier<float[]> queries)
      throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(documents);
      int from = documents.length / 4;
      for (Query filter :
          Arrays.asList(null, IntPoint.newRangeQuery("id", from, documents.length))) {
        Function<float[], Query> query = target -> index.query(target, 10, filter, LEARNING);
        for (float[] target : Topics.many(3000, queries)) {
          index.hits(query.apply(target), 10);
        }
        Outcome outcome =
            index.run(Topics.many(300, queries), 10, id -> filter == null || id >= from, query);
        assertAtLeast(what + ", recall under " + filter, 0.96, outcome.recall());
        assertAtMost(what + ", scored under " + filter, most, outcome.scored());
      }
    }
  }

  @Test
  public void pointsInThreeDimensions() throws IOException {
    float[][] towns = Topics.many(100, () -> Topics.gaussian(random, 3, 30));
    Supplier<float[]> points =
        () -> Topics.sum(towns[Topics.zipf(random, towns.length)], Topics.gaussian(random, 3, 0.1));
    assertCheap("towns", 350, Topics.many(6000, points), points);
  }

  @Test
  public void documentsCutIntoSimilarChunks() throws IOException {
    Topics topics = new Topics(3);
    float[][] texts = topics.take(200);
    float[][] chunks = new float[6000][];
    Arrays.setAll(chunks, i -> topics.near(texts[i / 30], 0.08));
    assertCheap("chunks", 900, chunks, topics::next);
  }
}
