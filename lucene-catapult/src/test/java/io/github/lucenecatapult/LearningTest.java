package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.ALL;
import static io.github.lucenecatapult.TestIndex.FIXED;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.CatapultRegistry.FieldStats;
import io.github.lucenecatapult.TestIndex.Hit;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.junit.AfterClass;
import org.junit.Before;
import org.junit.BeforeClass;
import org.junit.Test;

/** What catapults save on one unchanging segment, and that they cost no recall. */
public class LearningTest {
  private static final CatapultSearchStrategy BEST_HIT = FIXED.withMode(CatapultMode.BEST_HIT);
  private static final int SIZE = 10_000;

  /** So narrow that OFF misses hits, as it does at default width on a large index. */
  private static final int NARROW = 12;

  private static TestIndex index;
  private final Topics topics = new Topics(13);

  @BeforeClass
  public static void build() throws IOException {
    index = new TestIndex();
    index.addSegment(new Topics(13).take(SIZE));
  }

  @AfterClass
  public static void close() throws IOException {
    index.close();
  }

  @Before
  public void forget() {
    CatapultRegistry.shared().clear();
    // The first draws are the documents.
    topics.take(SIZE);
  }

  /** Checks that recall holds, and returns how many times fewer vectors are scored than by OFF. */
  private static double saving(String what, float[][] queries, CatapultSearchStrategy strategy)
      throws IOException {
    TestIndex.Outcome off = index.run(queries, strategy.withMode(CatapultMode.OFF));
    TestIndex.Outcome on = index.run(queries, strategy);
    assertAtLeast(what + ", recall", off.recall() - 0.01, on.recall());
    return off.scored() / on.scored();
  }

  @Test
  public void offNeitherReadsNorWritesTheRegistry() throws IOException {
    float[][] queries = topics.take(20);
    TestIndex.Outcome cold = index.run(queries, OFF);
    assertEquals(0, TestIndex.stats().lookups() + TestIndex.entries());
    index.warm(queries, FIXED);
    index.warm(queries, BEST_HIT);
    assertEquals(cold, index.run(queries, OFF));
  }

  @Test
  public void withoutLearningResultsRepeatAndTheRegistryStays() throws IOException {
    Supplier<float[]> stream = topics.paraphrases(30);
    for (CatapultSearchStrategy strategy : List.of(FIXED, BEST_HIT)) {
      index.warm(Topics.many(500, stream), strategy.withBeamWidth(NARROW));
      long entries = TestIndex.entries();
      long used = TestIndex.stats().catapultHits();
      CatapultSearchStrategy frozen = strategy.withBeamWidth(NARROW).withLearning(false);
      float[][] queries = Topics.many(50, stream);
      assertEquals(index.run(queries, frozen), index.run(queries, frozen));
      assertEquals(entries, TestIndex.entries());
      assertTrue(TestIndex.stats().catapultHits() > used + queries.length);
    }
  }

  @Test
  public void bestHitIsVisibleToAnotherThreadAtOnce() throws Exception {
    float[] target = topics.next();
    index.search(target, 10, BEST_HIT);
    assertEquals(1, TestIndex.entries());
    assertEquals(0, TestIndex.stats().catapultHits());
    try (ExecutorService other = Executors.newSingleThreadExecutor()) {
      other.submit(() -> index.search(target, 10, BEST_HIT)).get();
    }
    assertEquals(1, TestIndex.stats().catapultHits());
    assertEquals("the same best hit is held once", 1, TestIndex.entries());
  }

  @Test
  public void bestHitKeepsTheFortyLatestOfABucket() throws IOException {
    // One query has one bucket, and a new best hit each time that the last is deleted.
    float[] target = topics.next();
    try (TestIndex shrinking = new TestIndex()) {
      shrinking.addSegment(topics.take(600));
      for (int i = 1; i <= 50; i++) {
        int best = shrinking.search(target, 1, BEST_HIT).getFirst().id();
        assertEquals(Math.min(i, 40), TestIndex.entries());
        shrinking.delete(id -> id == best);
      }
      assertEquals("deleted catapults are skipped", 0, TestIndex.stats().catapultHits());
    }
  }

  @Test
  public void bestHitSavesWorkOnASkewedStream() throws IOException {
    Supplier<float[]> stream = topics.paraphrases(200);
    CatapultSearchStrategy narrow = BEST_HIT.withBeamWidth(NARROW);
    index.warm(Topics.many(2000, stream), narrow);
    assertAtLeast(
        "BEST_HIT, saving", 1 / 0.9, saving("BEST_HIT", Topics.many(200, stream), narrow));
  }

  @Test
  public void neighborhoodsSaveMostWorkOnASkewedStream() throws IOException {
    Supplier<float[]> stream = topics.paraphrases(200);
    index.warm(Topics.many(3000, stream), FIXED);
    assertAtLeast(
        "NEIGHBORHOOD, saving", 2.5, saving("NEIGHBORHOOD", Topics.many(200, stream), FIXED));
    FieldStats stats = TestIndex.stats();
    assertEquals(3200, stats.lookups());
    assertEquals(3400, stats.searches());
    assertAtLeast("catapult share", 0.8, stats.catapultShare());
    assertTrue(stats.bytes() > 0 && stats.bytes() <= CatapultRegistry.shared().ramBytesUsed());
  }

  @Test
  public void recallHoldsWithoutLocality() throws IOException {
    Random random = new Random(14);
    Supplier<float[]> uniform = () -> Topics.unit(Topics.gaussian(random, Topics.DIMENSION, 1));
    for (Supplier<float[]> stream : List.of(topics::next, uniform)) {
      index.warm(Topics.many(1000, stream), FIXED);
      assertAtLeast(
          "no locality, saving", 0.97, saving("no locality", Topics.many(150, stream), FIXED));
    }
  }

  @Test
  public void recallDoesNotDriftOverALongStream() throws IOException {
    Supplier<float[]> stream = topics.paraphrases(2000);
    int length = 10_000 * Integer.getInteger("tests.multiplier", 1);
    for (int part = 1; part <= 2; part++) {
      index.warm(Topics.many(length, stream), FIXED);
      assertTrue(
          saving("after " + part * length + " queries", Topics.many(200, stream), FIXED) > 1);
    }
  }

  @Test
  public void recallHoldsAsAQueryCreepsFromTopicToTopic() throws IOException {
    index.warm(Topics.many(2000, topics.paraphrases(50)), FIXED);
    List<float[]> path = new ArrayList<>();
    float[] from = topics.next();
    for (int steps : new int[] {30, 100, 400}) {
      float[] to = topics.next();
      for (int step = 0; step < steps; step++) {
        double along = step / (double) steps;
        path.add(Topics.unit(Topics.sum(Topics.times(1 - along, from), Topics.times(along, to))));
      }
      from = to;
    }
    assertTrue(saving("creeping", path.toArray(float[][]::new), FIXED) > 1);
  }

  @Test
  public void recallHoldsWhenHardQueriesFollowEasyOnes() throws IOException {
    // Exact copies with a trace of noise teach that no effort is needed; then the noise grows.
    float[][] questions = topics.take(50);
    Random random = new Random(15);
    for (double distance : new double[] {0.01, 0.2, 0.5}) {
      Supplier<float[]> stream = () -> topics.near(questions[random.nextInt(50)], distance);
      assertTrue(saving("at distance " + distance, Topics.many(150, stream), FIXED) > 1);
      index.warm(Topics.many(1000, stream), FIXED);
    }
  }

  @Test
  public void anExactRepeatIsReplayedAndNeverWorse() throws IOException {
    Supplier<float[]> stream = topics.paraphrases(50);
    CatapultSearchStrategy narrow = FIXED.withBeamWidth(NARROW);
    index.warm(Topics.many(1000, stream), narrow);
    float[][] queries = Topics.many(200, stream);
    List<List<Hit>> first = new ArrayList<>();
    for (float[] query : queries) {
      first.add(index.search(query, 10, narrow));
    }
    index.warm(Topics.many(1000, stream), narrow);
    FieldStats before = TestIndex.stats();
    for (int i = 0; i < queries.length; i++) {
      List<Hit> again = index.search(queries[i], 10, narrow);
      for (int rank = 0; rank < 10; rank++) {
        assertTrue(again.get(rank).score() >= first.get(i).get(rank).score() - 1e-6f);
      }
    }
    assertEquals(queries.length, TestIndex.stats().replays() - before.replays());
    assertAtMost(
        "scored by a replay",
        12,
        (TestIndex.stats().vectorsScored() - before.vectorsScored()) / (double) queries.length);
  }

  @Test
  public void aCheapAnswerDoesNotLowerTheEffortOfALargerRequest() throws IOException {
    float[][] queries = topics.take(15);
    double alone = index.run(queries, 500, ALL, q -> index.query(q, 500, null, OFF)).recall();
    double wide = index.run(queries, OFF.withBeamWidth(300)).recall();
    for (int i = 0; i < 1500; i++) {
      float[] target = queries[i % queries.length];
      index.search(i < 100 ? target : topics.near(target, 0.05), 1, FIXED.withBeamWidth(1));
    }
    assertAtLeast(
        "a wide beam after a narrow one",
        wide,
        index.run(queries, FROZEN.withBeamWidth(300)).recall());
    assertAtLeast(
        "k=500 after k=1",
        alone - 0.001,
        index.run(queries, 500, ALL, q -> index.query(q, 500, null, FIXED)).recall());
  }

  @Test
  public void learningBacksOffWithoutLocalityAndReturnsWithIt() throws IOException {
    Random random = new Random(16);
    Supplier<float[]> uniform = () -> Topics.unit(Topics.gaussian(random, Topics.DIMENSION, 1));
    CatapultSearchStrategy narrow = FIXED.withBeamWidth(NARROW);
    // A small segment, as this takes tens of thousands of queries.
    try (TestIndex small = new TestIndex()) {
      small.addSegment(Topics.many(1000, uniform));
      int quiet = 0;
      for (long learned = 1000; learned > 400; quiet += 1000) {
        assertTrue("learning does not back off", quiet < 60_000);
        long before = TestIndex.entries();
        small.warm(Topics.many(1000, uniform), narrow);
        learned = TestIndex.entries() - before;
      }
      Supplier<float[]> stream = topics.paraphrases(Topics.many(20, uniform));
      small.warm(Topics.many(500, stream), narrow);
      long used = TestIndex.stats().catapultHits();
      small.warm(Topics.many(200, stream), narrow);
      assertAtLeast(
          "catapult share, 500 queries after backing off",
          0.9,
          (TestIndex.stats().catapultHits() - used) / 200.0);
    }
  }

  @Test
  public void theSavingReturnsAfterAShiftOfTopics() throws IOException {
    Supplier<float[]> old = topics.paraphrases(Topics.many(100, () -> topics.next(0)));
    Supplier<float[]> shifted = topics.paraphrases(Topics.many(100, () -> topics.next(1)));
    index.warm(Topics.many(2000, old), FIXED);
    double before = saving("before the shift", Topics.many(100, old), FIXED);
    assertTrue(saving("at the shift", Topics.many(100, shifted), FIXED) < before);
    index.warm(Topics.many(1900, shifted), FIXED);
    assertAtLeast(
        "saving, after as many queries on the new topics as on the old",
        0.8 * before,
        saving("after the shift", Topics.many(100, shifted), FIXED));
  }

  @Test
  public void entriesRestWhileQueriesAreUnlikeAndReturnWhenTheyRepeat() throws IOException {
    Random random = new Random(71);
    Supplier<float[]> unlike = () -> Topics.gaussian(random, Topics.DIMENSION, 1);
    CatapultSearchStrategy narrow = FIXED.withBeamWidth(10);
    try (TestIndex own = new TestIndex()) {
      own.addSegment(Topics.many(2500, unlike));
      own.warm(Topics.many(5000, unlike), narrow);
      long entries = TestIndex.entries();
      own.warm(Topics.many(1600, unlike), narrow);
      assertEquals("remembered", 100, (double) (TestIndex.entries() - entries), 40);

      float[][] popular = Topics.many(200, unlike);
      for (int round = 0; round < 12; round++) {
        own.warm(popular, narrow);
      }
      long replays = TestIndex.stats().replays();
      own.warm(popular, narrow);
      assertEquals(popular.length, TestIndex.stats().replays() - replays);
    }
  }
}
