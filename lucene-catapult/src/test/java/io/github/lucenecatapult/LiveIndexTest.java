package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.ALL;
import static io.github.lucenecatapult.TestIndex.FIXED;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.search.IndexSearcher;
import org.junit.Test;

/** Learning and recall while documents come and go. */
public class LiveIndexTest {
  private final Topics topics = new Topics(17);

  @Test
  public void aRefreshKeepsEntriesAndClosingTheIndexTakesThemAway() throws IOException {
    long idle;
    try (TestIndex index = new TestIndex()) {
      idle = CatapultRegistry.shared().ramBytesUsed();
      index.addSegment(topics.take(1000));
      float[][] queries = topics.take(20);
      index.warm(queries, FIXED);
      long used = TestIndex.stats().catapultHits();
      index.addSegment(topics.take(10));
      index.warm(queries, FIXED);
      assertEquals(20, TestIndex.entries());
      assertEquals(used + 20, TestIndex.stats().catapultHits());

      index.writer.commit();
      try (DirectoryReader last = DirectoryReader.open(index.directory)) {
        index.reader().close();
        index.writer.close();
        assertEquals(20, TestIndex.entries());
        new IndexSearcher(last).search(index.query(queries[0], 10, null, FIXED), 10);
        assertEquals(used + 21, TestIndex.stats().catapultHits());
      }
    }
    assertEquals(0, TestIndex.entries());
    assertEquals(idle, CatapultRegistry.shared().ramBytesUsed());
  }

  @Test
  public void aMergeOfEqualSegmentsKeepsTheSaving() throws IOException {
    assertMergeKeepsTheSaving(1500, 1500, 1500, 1500);
  }

  @Test
  public void aMergeOfALargeSegmentWithSmallOnesKeepsTheSaving() throws IOException {
    // A segment that is too small to learn anything would leave the merged one unproved.
    assertMergeKeepsTheSaving(5000, 600, 600, 600);
  }

  private void assertMergeKeepsTheSaving(int... sizes) throws IOException {
    try (TestIndex index = new TestIndex()) {
      for (int size : sizes) {
        index.addSegment(topics.take(size));
      }
      index.delete(id -> id % 50 == 0);
      Supplier<float[]> stream = topics.paraphrases(100);
      index.warm(Topics.many(1500, stream), FIXED);
      float[][] queries = Topics.many(150, stream);
      double before = 1 - index.run(queries, FROZEN).scored() / index.run(queries, OFF).scored();
      index.merge();
      TestIndex.Outcome off = index.run(queries, OFF);
      TestIndex.Outcome carried = index.run(queries, FROZEN);
      String what = "merge of " + Arrays.toString(sizes);
      assertAtLeast(what + ", work saved before", 0.4, before);
      assertAtLeast(
          what + ", share of the saving kept", 0.8, (1 - carried.scored() / off.scored()) / before);
      assertAtLeast(what + ", recall", off.recall() - 0.01, carried.recall());
    }
  }

  @Test
  public void bestHitsFollowTheirVectorsThroughAMerge() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(3000));
      index.addSegment(topics.take(10));
      CatapultSearchStrategy greedy = FIXED.withMode(CatapultMode.BEST_HIT).withBeamWidth(1);
      float[][] queries = topics.take(40);
      index.warm(queries, greedy.withBeamWidth(200));
      index.delete(id -> id == 0);
      index.merge();
      assertAtLeast(
          "greedy search from carried best hits",
          0.95,
          index.run(queries, 1, ALL, q -> index.query(q, 1, null, greedy)).recall());
      assertTrue(TestIndex.entries() >= 35);
    }
  }

  @Test
  public void aKnownQueryFindsItsNewNearestBeforeAndAfterAMerge() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(5000));
      float[][] questions = topics.take(40);
      index.warm(questions, FIXED);
      index.warm(Topics.many(1500, topics.paraphrases(questions)), FIXED);
      // First in a segment that the queries never search, and then in one that they do.
      for (double distance : new double[] {0.3, 0.2}) {
        int first = index.vectors.size();
        index.addSegment(
            Arrays.stream(questions)
                .map(q -> topics.near(q, distance / 2))
                .toArray(float[][]::new));
        if (distance < 0.3) {
          assertNearest(index, questions, first);
        }
        index.merge();
        assertTrue(TestIndex.entries() > questions.length);
        assertNearest(
            index,
            Arrays.stream(questions).map(q -> topics.near(q, 0.01)).toArray(float[][]::new),
            first);
        assertNearest(index, questions, first);
      }
    }
  }

  private static void assertNearest(TestIndex index, float[][] queries, int firstId)
      throws IOException {
    for (int i = 0; i < queries.length; i++) {
      assertEquals(firstId + i, index.search(queries[i], 10, FIXED).getFirst().id());
    }
  }

  @Test
  public void twentyRoundsOfChurnLeaveTheGraphAsGoodAsNew() throws IOException {
    int size = 3000;
    Random random = new Random(18);
    float[][] queries = topics.take(400);
    CatapultSearchStrategy narrow = OFF.withBeamWidth(12);
    // A low degree makes a graph of this size as hard to walk as a large one.
    Codec codec =
        TestIndex.codec(CatapultSettings.DEFAULT.withMaxDegree(12).withBuildBeamWidth(48));
    try (TestIndex churned = new TestIndex(EUCLIDEAN, TestIndex.config(codec));
        TestIndex fresh = new TestIndex(EUCLIDEAN, TestIndex.config(codec))) {
      churned.addSegment(topics.take(size));
      List<Integer> live = new ArrayList<>(IntStream.range(0, size).boxed().toList());
      for (int round = 0; round < 20; round++) {
        Collections.shuffle(live, random);
        churned.delete(Set.copyOf(live.subList(0, size / 10))::contains);
        for (int i = 0; i < size / 10; i++) {
          live.set(i, churned.add(topics.next()));
        }
        churned.merge();
        assertTrue(
            churned.builds.getLast(),
            churned.builds.getLast().endsWith("reused " + (size - size / 10)));
      }
      StoredGraphs.assertReachable(churned.reader());
      fresh.addSegment(live.stream().map(churned.vectors::get).toArray(float[][]::new));
      assertAtLeast(
          "recall after churn",
          fresh.run(queries, narrow).recall() - 0.01,
          churned.run(queries, narrow).recall());
    }
  }

  @Test
  public void warmRecallHoldsWhileFiveThousandVectorsArriveForEachFiftyQueries()
      throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(5000));
      float[][] questions = topics.take(25);
      Supplier<float[]> stream = topics.paraphrases(questions);
      index.warm(Topics.many(1000, stream), FIXED);
      for (int round = 1; round <= 3; round++) {
        index.addSegment(topics.take(5000));
        if (round != 2) {
          index.merge();
        }
        float[][] queries = Topics.many(50, stream);
        System.arraycopy(questions, 0, queries, 0, questions.length);
        assertAtLeast(
            "warm recall, round " + round,
            index.run(queries, OFF).recall() - 0.01,
            index.run(queries, FIXED).recall());
      }
    }
  }
}
