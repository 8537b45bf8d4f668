package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FIELD;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;

import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.NumericDocValuesField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.Test;

/** Shapes of index and query that have broken other vector indexes. */
public class PitfallsTest {
  private final Topics topics = new Topics(4);

  @Test
  public void cosineIgnoresLengthsAfterFlushAndMerge() throws IOException {
    float[][] unit = topics.take(3000);
    float[][] queries = topics.take(100);
    Random random = new Random(5);
    float[][] scaled =
        Arrays.stream(unit)
            .map(vector -> Topics.times(Math.pow(10, random.nextInt(-3, 4)), vector))
            .toArray(float[][]::new);
    double[] expected = recallFlushedAndMerged(unit, queries);
    double[] actual = recallFlushedAndMerged(scaled, queries);
    assertAtLeast("cosine, flushed", Math.max(0.9, expected[0] - 0.01), actual[0]);
    assertAtLeast("cosine, merged", Math.max(0.9, expected[1] - 0.01), actual[1]);
  }

  private static double[] recallFlushedAndMerged(float[][] vectors, float[][] queries)
      throws IOException {
    try (TestIndex index = new TestIndex(COSINE, TestIndex.config(TestIndex.codec()))) {
      index.addSegment(Arrays.copyOf(vectors, 2400));
      index.addSegment(Arrays.copyOfRange(vectors, 2400, vectors.length));
      double flushed = index.run(queries, OFF.withBeamWidth(24)).recall();
      index.merge();
      return new double[] {flushed, index.run(queries, OFF.withBeamWidth(24)).recall()};
    }
  }

  @Test
  public void segmentsOfOneVectorAreExactAndSoIsTheirMerge() throws IOException {
    try (TestIndex index =
        new TestIndex(
            COSINE, TestIndex.config(TestIndex.codec()), unused -> new ByteBuffersDirectory())) {
      for (float[] vector : topics.take(300)) {
        index.add(vector);
        index.writer.flush();
      }
      index.refresh();
      assertEquals(300, index.reader().leaves().size());
      float[][] queries = topics.take(10);
      queries[0] = index.vectors.getFirst();
      assertEquals(1, index.run(queries, LEARNING).recall(), 0);
      index.merge();
      assertEquals(1, index.run(queries, LEARNING).recall(), 0);
    }
  }

  @Test
  public void documentsAndSegmentsMayLackVectors() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(new float[50][]);
      for (int i = 0; i < 6000; i++) {
        index.add(i % 3 == 1 ? topics.next() : null);
      }
      index.refresh();
      int firstDoomed = index.vectors.size();
      index.add(null);
      index.addSegment(topics.take(600));
      index.delete(id -> id > firstDoomed);
      assertEquals(3, index.reader().leaves().size());
      assertGoodWithAndWithoutFilter("sparse", index);
      index.merge();
      assertGoodWithAndWithoutFilter("sparse, merged", index);

      index.delete(id -> index.vectors.get(id) != null);
      assertEquals(List.of(), index.search(topics.next(), 10, LEARNING));
      index.merge();
      assertEquals(List.of(), index.search(topics.next(), 10, LEARNING));
    }
  }

  @Test
  public void aSortedIndexReturnsTheRightDocuments() throws IOException {
    Sort sort = new Sort(new SortField("rank", SortField.Type.LONG));
    Random random = new Random(6);
    try (TestIndex index =
        new TestIndex(EUCLIDEAN, TestIndex.config(TestIndex.codec()).setIndexSort(sort))) {
      for (int size : new int[] {2500, 800}) {
        for (int i = 0; i < size; i++) {
          index.add(
              i % 9 == 0 ? null : topics.next(),
              new NumericDocValuesField("rank", random.nextInt()));
        }
        index.refresh();
      }
      assertGoodWithAndWithoutFilter("sorted", index);
      index.delete(id -> id % 10 == 3);
      index.merge();
      StoredGraphs.assertReachable(index.reader());
      assertGoodWithAndWithoutFilter("sorted, merged", index);
    }
  }

  /** The queries are the same each time, so they also meet their own catapults. */
  private static void assertGoodWithAndWithoutFilter(String what, TestIndex index)
      throws IOException {
    float[][] queries = new Topics(4).take(40);
    Query filter = IntPoint.newRangeQuery("id", 0, 1999);
    for (int pass = 0; pass < 2; pass++) {
      assertAtLeast(what, 0.9, index.run(queries, LEARNING).recall());
      assertAtLeast(
          what + ", filtered",
          0.9,
          index
              .run(queries, 10, id -> id < 2000, q -> index.query(q, 10, filter, LEARNING))
              .recall());
    }
  }

  @Test
  public void halfDeletedWithTheMedoidAndEveryCatapult() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(5000));
      float[][] queries = topics.take(30);
      CatapultSearchStrategy bestHit = LEARNING.withMode(CatapultMode.BEST_HIT);
      index.warm(queries, LEARNING);
      index.warm(queries, bestHit);
      Set<Integer> doomed = new HashSet<>(Set.of(StoredGraphs.medoid(index.leaf())));
      for (float[] query : queries) {
        index.search(query, 50, OFF).forEach(hit -> doomed.add(hit.id()));
      }
      for (Random random = new Random(7); doomed.size() < 2500; ) {
        doomed.add(random.nextInt(5000));
      }
      index.delete(doomed::contains);
      for (CatapultSearchStrategy strategy : List.of(OFF, bestHit, LEARNING)) {
        assertAtLeast("half deleted, " + strategy, 0.9, index.run(queries, strategy).recall());
      }
      index.merge();
      assertAtLeast("half deleted, merged", 0.9, index.run(queries, LEARNING).recall());
    }
  }

  @Test
  public void anOlderReaderStillFindsWhatANewerOneHasDeleted() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(2000));
      try (DirectoryReader older = DirectoryReader.open(index.writer)) {
        float[][] queries = Arrays.copyOf(index.vectors.toArray(float[][]::new), 40);
        index.delete(id -> id < queries.length);
        index.warm(queries, LEARNING);
        for (int id = 0; id < queries.length; id++) {
          Query query = index.query(queries[id], 10, null, LEARNING);
          assertEquals(id, new IndexSearcher(older).search(query, 1).scoreDocs[0].doc);
        }
      }
    }
  }

  @Test
  public void pagingAndCountingSeeTheSameHits() throws IOException {
    try (TestIndex index = new TestIndex()) {
      for (int size : new int[] {3000, 900, 600}) {
        index.addSegment(topics.take(size));
      }
      Supplier<float[]> stream = topics.paraphrases(20);
      CatapultSearchStrategy narrow = LEARNING.withBeamWidth(12);
      index.warm(Topics.many(1500, stream), narrow);
      IndexSearcher searcher = index.searcher();
      for (int i = 0; i < 200; i++) {
        float[] target = i % 4 < 2 ? stream.get() : topics.next();
        Query query =
            i % 2 == 0
                ? index.query(target, 10, null, narrow)
                : new CatapultKnnQuery(FIELD, target, 10, null, narrow);
        ScoreDoc[] whole = searcher.search(query, 10).scoreDocs;
        assertEquals(10, searcher.count(query));
        ScoreDoc after = null;
        for (ScoreDoc expected : whole) {
          // Other users' queries arrive between the pages.
          index.warm(Topics.many(1, stream), narrow);
          after = searcher.searchAfter(after, query, 1).scoreDocs[0];
          assertEquals("query " + i, expected.doc, after.doc);
        }
      }
    }
  }
}
