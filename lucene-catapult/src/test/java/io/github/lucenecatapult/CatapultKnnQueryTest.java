package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.ALL;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.knn.KnnSearchStrategy;
import org.junit.Test;

/** The optional query: on Lucene's HNSW, on this format, and on both in one index. */
public class CatapultKnnQueryTest {
  private final Topics topics = new Topics(23);

  @Test
  public void savesWorkOnStockHnswAndCostsNoRecall() throws IOException {
    long idle;
    try (TestIndex index = new TestIndex(EUCLIDEAN, TestIndex.config(Codec.getDefault()))) {
      idle = CatapultRegistry.shared().ramBytesUsed();
      for (int i = 0; i < 4000; i++) {
        index.add(i % 7 == 0 ? null : topics.next());
      }
      index.delete(id -> id % 11 == 1);
      Supplier<float[]> stream = topics.paraphrases(100);
      for (float[] target : Topics.many(1000, stream)) {
        index.hits(new CatapultKnnQuery(FIELD, target, 10), 10);
      }
      float[][] queries = Topics.many(200, stream);
      long visited = 0;
      for (float[] target : queries) {
        AcceptDocs live = AcceptDocs.fromLiveDocs(index.leaf().getLiveDocs(), 4000);
        visited +=
            index
                .leaf()
                .searchNearestVectors(FIELD, target, 10, live, Integer.MAX_VALUE)
                .totalHits
                .value();
      }
      TestIndex.Outcome warm = assertRecallOfStock("HNSW, skewed", index, queries, null, ALL);
      assertAtMost(
          "HNSW, share of the stock query's work", 0.9, warm.scored() * queries.length / visited);
      assertEquals("plan: search of another format, from catapults", plan(index, queries[0]));

      assertRecallOfStock("HNSW, no repeats", index, topics.take(300), null, ALL);
      assertRecallOfStock(
          "HNSW, filtered", index, queries, IntPoint.newRangeQuery("id", 0, 1999), id -> id < 2000);
    }
    assertEquals(idle, CatapultRegistry.shared().ramBytesUsed());
  }

  private static TestIndex.Outcome assertRecallOfStock(
      String what, TestIndex index, float[][] queries, Query filter, IntPredicate accepts)
      throws IOException {
    double stock =
        index
            .run(
                queries,
                10,
                accepts,
                q -> new KnnFloatVectorQuery(FIELD, q, 10, filter, KnnSearchStrategy.Hnsw.DEFAULT))
            .recall();
    TestIndex.Outcome ours =
        index.run(queries, 10, accepts, q -> new CatapultKnnQuery(FIELD, q, 10, filter));
    assertAtLeast(what + ", recall", stock - 0.01, ours.recall());
    return ours;
  }

  private static String plan(TestIndex index, float[] target) throws IOException {
    return index.searcher().explain(new CatapultKnnQuery(FIELD, target, 10), 0).getDescription();
  }

  @Test
  public void explainGivesThePlanAndTheScore() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(2000));
      float[] target = index.vectors.getFirst();
      assertTrue(plan(index, target).matches("plan: graph walk, \\d+ vectors scored"));
      assertTrue(plan(index, target).startsWith("plan: replay"));
      Explanation hit = index.searcher().explain(new CatapultKnnQuery(FIELD, target, 10), 0);
      assertEquals(1f, hit.getValue());
      assertFalse(index.searcher().explain(new CatapultKnnQuery(FIELD, target, 1), 1).isMatch());
      assertEquals(List.of(), index.hits(new CatapultKnnQuery("absent", target, 10), 10));
    }
  }

  @Test
  public void manySegmentsCostLessThanWithTheStockQuery() throws IOException {
    try (TestIndex index = new TestIndex()) {
      for (int segment = 0; segment < 6; segment++) {
        int topic = segment;
        index.addSegment(Topics.many(900, () -> topics.next(topic)));
      }
      float[][] queries = topics.take(100);
      TestIndex.Outcome stock = index.run(queries, LEARNING);
      CatapultRegistry.shared().clear();
      new CatapultSearcher(index.reader()).warm();
      TestIndex.Outcome ours = index.run(queries, 10, ALL, q -> new CatapultKnnQuery(FIELD, q, 10));
      assertAtLeast("many segments, recall", 0.97, ours.recall());
      assertAtMost("many segments, share of the work", 0.5, ours.scored() / stock.scored());

      // What was learned while the first segments had the hits must not hide the others.
      index.delete(id -> id < 2700);
      assertAtLeast("without the first segments", 0.97, index.run(queries, LEARNING).recall());
    }
  }

  @Test
  public void manySegmentsAreOneSearchAndRepeatsAreReplayed() throws IOException {
    try (TestIndex index = new TestIndex()) {
      int segments = 5;
      for (int segment = 0; segment < segments; segment++) {
        index.addSegment(topics.take(900));
      }
      index.delete(id -> id % 13 == 0);
      float[][] queries = topics.take(100);
      for (int k : new int[] {1, 10, 100}) {
        CatapultRegistry.shared().clear();
        // Links that became ready in between would call for another width.
        new CatapultSearcher(index.reader()).warm();
        TestIndex.Outcome first =
            index.run(queries, k, ALL, q -> new CatapultKnnQuery(FIELD, q, k));
        assertAtLeast("k=" + k + ", recall", 0.98, first.recall());
        CatapultRegistry.FieldStats stats = TestIndex.stats();
        assertEquals(queries.length, stats.graphWalks() + stats.scans());
        TestIndex.Outcome again =
            index.run(queries, k, ALL, q -> new CatapultKnnQuery(FIELD, q, k));
        assertAtLeast("k=" + k + ", recall of repeats", first.recall(), again.recall());
        assertAtMost("k=" + k + ", work of repeats", first.scored() / 4, again.scored());
      }
    }
  }

  @Test
  public void hnswAndCatapultSegmentsLiveSideBySideAndMergeEitherWay() throws IOException {
    KnnVectorsFormat hnsw = new Lucene99HnswVectorsFormat();
    KnnVectorsFormat catapult = new CatapultVectorsFormat();
    AtomicReference<KnnVectorsFormat> format = new AtomicReference<>(hnsw);
    Codec codec = new CatapultCodec(Codec.getDefault(), field -> format.get());
    try (TestIndex index = new TestIndex(COSINE, TestIndex.config(codec))) {
      float[][] queries = topics.take(30);
      index.addSegment(topics.take(600));
      for (KnnVectorsFormat next : List.of(catapult, hnsw)) {
        format.set(next);
        index.addSegment(topics.take(600));
        assertEquals(
            1,
            index.reader().leaves().stream()
                .filter(leaf -> StoredGraphs.isCatapult(leaf.reader()))
                .count());
        assertBothQueriesWork("mixed", index, queries);
        index.merge();
        assertEquals(next.equals(catapult), StoredGraphs.isCatapult(index.leaf()));
        assertBothQueriesWork("merged to " + next.getName(), index, queries);
      }
    }
  }

  private static void assertBothQueriesWork(String what, TestIndex index, float[][] queries)
      throws IOException {
    assertAtLeast(
        what,
        0.9,
        index.run(queries, 30, ALL, q -> new KnnFloatVectorQuery(FIELD, q, 30)).recall());
    assertAtLeast(
        what, 0.9, index.run(queries, 30, ALL, q -> new CatapultKnnQuery(FIELD, q, 30)).recall());
  }
}
