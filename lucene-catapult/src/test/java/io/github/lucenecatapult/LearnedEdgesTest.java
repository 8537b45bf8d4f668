package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.codec;
import static io.github.lucenecatapult.TestIndex.config;
import static io.github.lucenecatapult.TestIndex.stats;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Random;
import org.junit.After;
import org.junit.Test;

/** Edges that queries teach help other queries of their kind, and are kept like all else. */
public class LearnedEdgesTest {
  /** The paper's mode has no learned edges, and with no entries it is plain Vamana on the links. */
  private static final CatapultSearchStrategy WITHOUT =
      FROZEN.withMode(CatapultMode.BEST_HIT).withBeamWidth(40);

  private static final CatapultSearchStrategy WITH = FROZEN.withBeamWidth(40);

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final long budget = registry.budgetBytes();
  private final Random random = new Random(5);

  /** Queries come from a space of a few dimensions, and documents from all of them. */
  private final Topics topics = new Topics(5);

  private final float[][] queries = topics.take(200);

  @After
  public void restoreBudget() {
    registry.setBudgetBytes(budget);
  }

  private TestIndex taught(boolean asOne) throws IOException {
    TestIndex index =
        new TestIndex(EUCLIDEAN, config(codec(CatapultSettings.DEFAULT.withMaxDegree(12))));
    if (asOne) {
      index.searchedAsOne();
    }
    for (int segment = 0; segment < 2; segment++) {
      index.addSegment(
          Topics.many(3000, () -> Topics.unit(Topics.gaussian(random, Topics.DIMENSION, 1))));
    }
    index.warm(topics.take(600), LEARNING.withBeamWidth(200));
    return index;
  }

  private void assertEdgesHelp(String when, TestIndex index) throws IOException {
    double without = 1 - index.run(queries, WITHOUT).recall();
    assertAtMost("missed " + when, 0.5 * without, 1 - index.run(queries, WITH).recall());
    assertAtLeast("bytes of edges " + when, 50_000, stats().linkBytes());
  }

  @Test
  public void theyHelpNewQueriesThroughMergesAndRestarts() throws IOException {
    for (boolean asOne : new boolean[] {false, true}) {
      try (TestIndex index = taught(asOne)) {
        assertEdgesHelp("at first", index);
        index.delete(id -> id % 50 == 0);
        index.merge();
        assertEdgesHelp("after a merge", index);
        Path snapshot = index.path.resolve("snapshot");
        registry.save(snapshot);
        registry.clear();
        registry.load(snapshot);
        assertEdgesHelp("after a restart", index);
      }
    }
  }

  @Test
  public void theyKeepToTheBudget() throws IOException {
    try (TestIndex index = taught(false)) {
      registry.setBudgetBytes(40_000);
      for (float[] query : topics.take(200)) {
        index.search(query, 10, LEARNING.withBeamWidth(200));
        assertAtMost("bytes", 40_000, registry.ramBytesUsed());
      }
      registry.setBudgetBytes(0);
      assertEquals(0, stats().bytes());
    }
  }
}
