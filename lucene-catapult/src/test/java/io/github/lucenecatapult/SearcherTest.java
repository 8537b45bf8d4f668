package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.ALL;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static io.github.lucenecatapult.TestIndex.bytes;
import static io.github.lucenecatapult.TestIndex.codec;
import static io.github.lucenecatapult.TestIndex.config;
import static io.github.lucenecatapult.TestIndex.entries;
import static io.github.lucenecatapult.TestIndex.stats;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.MultiReader;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.BoostQuery;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.DisjunctionMaxQuery;
import org.apache.lucene.search.Explanation;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.junit.Test;

/** Which queries and readers a {@link CatapultSearcher} runs as one search, and what they give. */
public class SearcherTest {
  private final Topics topics = new Topics(41);

  private TestIndex fourSegments() throws IOException {
    TestIndex index = new TestIndex().searchedAsOne();
    for (int size : new int[] {1500, 800, 600, 100}) {
      index.addSegment(topics.take(size));
    }
    index.delete(id -> id % 17 == 3);
    return index;
  }

  private static Query knn(float[] target) {
    return new KnnFloatVectorQuery(FIELD, target, 10);
  }

  private static long searches() {
    return stats() == null ? 0 : stats().searches();
  }

  @Test
  public void aStockQueryIsOneSearchThatLearnsOneEntry() throws IOException {
    try (TestIndex index = fourSegments()) {
      float[][] queries = topics.take(50);
      assertAtLeast("recall", 0.98, index.run(queries, 10, ALL, SearcherTest::knn).recall());
      assertEquals(50, stats().graphWalks());
      assertEquals(50, stats().searches());
      assertEquals(50, stats().lookups());
      assertEquals(50, entries());
      assertEquals("plan: graph walk", index.plan(knn(topics.next())));
      assertEquals("plan: replay of the same query", index.plan(knn(queries[0])));
    }
  }

  /**
   * Codes cannot rank near-duplicates, so the walk goes on from a beam that a scan has added to.
   */
  @Test
  public void aSecondPassStepsOverTheNodesOfAScannedSegment() throws IOException {
    for (int graphs : new int[] {1, 2}) {
      try (TestIndex index = new TestIndex().searchedAsOne()) {
        float[] centre = topics.next();
        Supplier<float[]> duplicates = () -> topics.near(centre, 0.001);
        for (int i = 0; i < graphs; i++) {
          Random random = new Random(i);
          index.addSegment(
              Topics.many(6000, () -> random.nextInt(20) == 0 ? duplicates.get() : topics.next()));
        }
        // Links may take three quarters of the budget, which leaves none for the next segment.
        long budget = CatapultRegistry.shared().budgetBytes();
        try {
          index.warm(topics.take(1), LEARNING);
          CatapultRegistry.shared().setBudgetBytes((stats().linkBytes() + 100) * 4 / 3 + 2000);
          index.addSegment(Topics.many(60, duplicates));
          for (CatapultSearchStrategy strategy : List.of(OFF, LEARNING)) {
            assertAtLeast(
                graphs + " graphs, " + strategy,
                0.9,
                index.run(Topics.many(20, duplicates), strategy).recall());
          }
        } finally {
          CatapultRegistry.shared().setBudgetBytes(budget);
        }
      }
    }
  }

  @Test
  public void bytesAndSparseFieldsAreOneSearchToo() throws IOException {
    try (TestIndex index = new TestIndex(COSINE, config(codec())).searchedAsOne()) {
      index.setEncoding(VectorEncoding.BYTE);
      Random random = new Random(1);
      Supplier<float[]> bytes = () -> Topics.times(200, topics.next());
      for (int size : new int[] {1500, 900, 60}) {
        index.addSegment(Topics.many(size, () -> random.nextInt(4) == 0 ? null : bytes.get()));
      }
      index.addSegment(null, null);
      float[][] queries = Topics.many(30, bytes);
      Query filter = IntPoint.newRangeQuery("id", 1000, 2430);
      assertAtLeast("recall", 0.97, index.run(queries, LEARNING).recall());
      assertAtLeast(
          "filtered recall",
          0.97,
          index
              .run(
                  queries,
                  10,
                  id -> id >= 1000 && id <= 2430,
                  q -> index.query(q, 10, filter, LEARNING))
              .recall());
      assertEquals(60, searches());
    }
  }

  @Test
  public void compoundQueriesScoreAsInAnySearcher() throws IOException {
    try (TestIndex index = fourSegments()) {
      CatapultSearchStrategy exhaustive = OFF.withBeamWidth(3000);
      Query near = index.query(topics.next(), 10, null, exhaustive);
      Query far = index.query(topics.next(), 20, IntPoint.newRangeQuery("id", 0, 1999), exhaustive);
      Query range = IntPoint.newRangeQuery("id", 1000, 2999);
      Map<Query, Integer> knnQueriesIn = new LinkedHashMap<>();
      knnQueriesIn.put(new BoostQuery(near, 3), 1);
      knnQueriesIn.put(new ConstantScoreQuery(near), 1);
      knnQueriesIn.put(new DisjunctionMaxQuery(List.of(near, new BoostQuery(far, 2)), 0.1f), 2);
      knnQueriesIn.put(both(near, Occur.MUST, range, Occur.FILTER).build(), 1);
      knnQueriesIn.put(both(range, Occur.MUST, far, Occur.MUST_NOT).build(), 1);
      knnQueriesIn.put(
          both(near, Occur.SHOULD, new BoostQuery(new ConstantScoreQuery(far), 2), Occur.SHOULD)
              .add(range, Occur.SHOULD)
              .setMinimumNumberShouldMatch(2)
              .build(),
          2);
      knnQueriesIn.put(index.query(topics.next(), 5, far, exhaustive), 2);

      IndexSearcher plain = new IndexSearcher(index.reader());
      Sort backwards = new Sort(new SortField(null, SortField.Type.DOC, true));
      for (Map.Entry<Query, Integer> each : knnQueriesIn.entrySet()) {
        Query query = each.getKey();
        long before = searches();
        ScoreDoc[] hits = index.searcher().search(query, 30).scoreDocs;
        assertEquals(query.toString(), (long) each.getValue(), searches() - before);
        assertSameHits(plain.search(query, 30).scoreDocs, hits);
        assertSameHits(
            plain.search(query, 30, backwards).scoreDocs,
            index.searcher().search(query, 30, backwards).scoreDocs);
        assertEquals(plain.count(query), index.searcher().count(query));
        Explanation best = index.searcher().explain(query, hits[0].doc);
        assertEquals(hits[0].score, best.getValue().floatValue(), 1e-5f);
      }
    }
  }

  private static BooleanQuery.Builder both(Query first, Occur how, Query second, Occur andHow) {
    return new BooleanQuery.Builder().add(first, how).add(second, andHow);
  }

  private static void assertSameHits(ScoreDoc[] expected, ScoreDoc[] actual) {
    assertEquals(expected.length, actual.length);
    for (int i = 0; i < expected.length; i++) {
      assertEquals(expected[i].doc, actual[i].doc);
      assertEquals(expected[i].score, actual[i].score, 1e-5f);
    }
  }

  @Test
  public void otherVectorQueriesRunSegmentBySegment() throws IOException {
    try (TestIndex index = fourSegments()) {
      float[][] queries = topics.take(20);
      Function<float[], Query> subclass = q -> new KnnFloatVectorQuery(FIELD, q, 10) {};
      assertAtLeast("recall", 0.98, index.run(queries, 10, ALL, subclass).recall());
      assertAtLeast("searches", 4L * queries.length, searches());
    }
  }

  @Test
  public void segmentsInAnotherFormatAreMixedIn() throws IOException {
    AtomicReference<KnnVectorsFormat> format = new AtomicReference<>();
    Codec codec = new CatapultCodec(Codec.getDefault(), field -> format.get());
    try (TestIndex index = new TestIndex(EUCLIDEAN, config(codec)).searchedAsOne()) {
      for (int segment = 0; segment < 4; segment++) {
        format.set(
            segment % 2 == 0 ? new CatapultVectorsFormat() : new Lucene99HnswVectorsFormat());
        index.addSegment(topics.take(700));
      }
      float[][] queries = topics.take(30);
      Query filter = IntPoint.newRangeQuery("id", 695, 2104);
      assertAtLeast("recall", 0.95, index.run(queries, 10, ALL, SearcherTest::knn).recall());
      assertAtLeast(
          "filtered recall",
          0.95,
          index
              .run(
                  queries,
                  10,
                  id -> id >= 695 && id <= 2104,
                  q -> index.query(q, 10, filter, LEARNING))
              .recall());
      assertEquals(60, searches());
      assertEquals(
          "plan: search of another format",
          index.searcher().explain(knn(queries[0]), 700).getDescription());
    }
  }

  @Test
  public void eachIndexOfAMultiReaderIsOneSearch() throws IOException {
    try (TestIndex first = fourSegments();
        TestIndex second = fourSegments();
        MultiReader both =
            new MultiReader(new IndexReader[] {first.reader(), second.reader()}, false);
        ExecutorService executor = Executors.newFixedThreadPool(2)) {
      Query query = first.query(topics.next(), 40, null, LEARNING.withBeamWidth(400));
      ScoreDoc[] hits = new CatapultSearcher(both, executor).search(query, 40).scoreDocs;
      assertEquals(2, searches());
      assertSameHits(new IndexSearcher(both).search(query, 40).scoreDocs, hits);
    }
  }

  @Test
  public void readersOfDifferentAgesEachSeeTheirOwn() throws IOException {
    try (TestIndex index = fourSegments()) {
      float[][] queries = topics.take(40);
      IndexReader old = index.reader();
      old.incRef();
      List<float[]> then = new ArrayList<>(index.vectors);
      Set<Integer> best = new HashSet<>();
      for (float[] query : queries) {
        best.add(index.search(query, 10, LEARNING).getFirst().id());
      }
      for (int change = 0; change < 3; change++) {
        switch (change) {
          case 0 -> index.delete(best::contains);
          case 1 -> index.addSegment(queries);
          default -> index.merge();
        }
        assertAtLeast(
            "the new reader, change " + change, 0.98, index.run(queries, LEARNING).recall());

        IndexReader latest = index.reader();
        List<float[]> now = new ArrayList<>(index.vectors);
        switchTo(index, old, then);
        assertAtLeast(
            "the old reader, change " + change, 0.98, index.run(queries, LEARNING).recall());
        switchTo(index, latest, now);
      }
      old.decRef();
    }
  }

  private static void switchTo(TestIndex index, IndexReader reader, List<float[]> vectors)
      throws IOException {
    index.use(reader);
    index.vectors.clear();
    index.vectors.addAll(vectors);
  }

  @Test
  public void aReaderThatHidesDocumentsSharesNoneOfThemAndLosesNoneOfItsOwn() throws IOException {
    try (TestIndex index = fourSegments()) {
      DirectoryReader open = (DirectoryReader) index.reader();
      float[][] queries = topics.take(40);
      for (int visible : new int[] {7, 3, 1}) {
        IntPredicate shown = id -> id % 10 < visible;
        for (int round = 0; round < 2; round++) {
          index.use(Wrappers.showing(open, shown));
          long before = searches();
          assertAtLeast(
              visible + " in 10", 0.98, index.run(queries, 10, shown, SearcherTest::knn).recall());
          assertEquals(queries.length, searches() - before);
          index.use(open);
          assertAtLeast("all", 0.98, index.run(queries, 10, ALL, SearcherTest::knn).recall());
        }
      }
    }
  }

  @Test
  public void aWrapperThatTakesPartInSearchesIsNeverBypassed() throws IOException {
    try (TestIndex index = fourSegments()) {
      DirectoryReader open = (DirectoryReader) index.reader();
      float[][] queries = topics.take(20);
      index.warm(queries, LEARNING);
      index.use(Wrappers.searchingOnly(open, id -> id % 2 == 0));
      assertAtLeast(
          "recall", 0.98, index.run(queries, 10, id -> id % 2 == 0, SearcherTest::knn).recall());
      index.use(open);
    }
  }

  @Test
  public void aTimeoutEndsTheSearchAndNothingIsLearnedFromIt() throws IOException {
    try (TestIndex index = fourSegments()) {
      float[] target = topics.next();
      index.search(target, 10, FROZEN);
      long whole = stats().vectorsScored();
      AtomicInteger checks = new AtomicInteger();
      index.searcher().setTimeout(() -> checks.incrementAndGet() > 3);
      index.hits(knn(target), 10);
      assertTrue(index.searcher().timedOut());
      assertAtMost("share of the work", 0.5, (stats().vectorsScored() - whole) / (double) whole);
      assertEquals(0, entries());
    }
  }

  @Test
  public void badQueriesGetTheUsualErrors() throws IOException {
    try (TestIndex index = fourSegments()) {
      IllegalArgumentException error =
          assertThrows(IllegalArgumentException.class, () -> index.hits(knn(new float[3]), 10));
      assertTrue(error.getMessage(), error.getMessage().contains("dimension: 3 differs"));
      Query bytes = new KnnByteVectorQuery(FIELD, new byte[Topics.DIMENSION], 10);
      assertThrows(IllegalStateException.class, () -> index.hits(bytes, 10));
      assertEquals(0, index.searcher().count(new KnnFloatVectorQuery("absent", new float[3], 1)));
      assertEquals(
          index.reader().numDocs(),
          index.searcher().count(new KnnFloatVectorQuery(FIELD, topics.next(), Integer.MAX_VALUE)));
    }
  }
}
