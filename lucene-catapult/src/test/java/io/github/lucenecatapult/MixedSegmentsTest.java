package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;

import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.search.Query;
import org.junit.After;
import org.junit.Test;

/**
 * Random mixes of segments that are linked, walked alone and scanned, on data that takes a search
 * more than one pass.
 */
public class MixedSegmentsTest {
  private static final int SEEDS = 8;

  private final long budget = CatapultRegistry.shared().budgetBytes();

  @After
  public void restoreBudget() {
    CatapultRegistry.shared().setBudgetBytes(budget);
  }

  @Test
  public void everyMixFindsTheHits() throws IOException {
    for (int seed = 0; seed < SEEDS; seed++) {
      check(seed);
    }
  }

  void check(int seed) throws IOException {
    Random random = new Random(1009L * seed);
    Topics topics = new Topics(seed, random.nextInt(4) == 0 ? 5 : Topics.DIMENSION);
    float[][] centres = topics.take(1 + random.nextInt(8));
    Supplier<float[]> vectors =
        () ->
            random.nextInt(4) == 0
                ? topics.near(centres[random.nextInt(centres.length)], 0.003)
                : topics.next();
    // Too little for any links, enough for some of the segments, or for all.
    CatapultRegistry.shared().setBudgetBytes(20_000 + random.nextInt(600_000));
    try (TestIndex index = new TestIndex().searchedAsOne()) {
      int size = 0;
      for (int left = 2 + random.nextInt(3); left > 0; left--) {
        boolean large = size == 0 || random.nextInt(3) == 0;
        int added = large ? random.nextInt(1500, 4000) : random.nextInt(1, 400);
        index.addSegment(Topics.many(added, vectors));
        size += added;
      }
      if (random.nextBoolean()) {
        index.delete(id -> id % 7 == 0);
      }
      int first = random.nextBoolean() ? 0 : random.nextInt(size / 2);
      Query filter = first == 0 ? null : IntPoint.newRangeQuery("id", first, size);
      int k = 1 + random.nextInt(20);
      for (CatapultSearchStrategy strategy : List.of(OFF, LEARNING, FROZEN)) {
        TestIndex.Outcome outcome =
            index.run(
                Topics.many(40, vectors),
                k,
                id -> id >= first,
                target -> index.query(target, k, filter, strategy));
        assertAtLeast("seed " + seed + ", " + strategy, 0.85, outcome.recall());
      }
    }
  }
}
