package io.github.lucenecatapult;

import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.ModelHistory.Step;
import io.github.lucenecatapult.search.Plans;
import io.github.lucenecatapult.search.Plans.Forced;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.apache.lucene.index.DirectoryReader;
import org.junit.After;
import org.junit.Test;

/**
 * Whatever has happened to an index, nothing that was learned costs an answer. A seed draws a
 * {@link ModelHistory}, and after each of its steps a {@link ModelExam} holds every {@link
 * ModelKind} of query against exact search.
 *
 * <p>{@code -Dtests.modelSeeds=200} runs the seeds from 1 to 200, and {@code -Dtests.modelSeed=7}
 * one alone. A seed fixes the history and the vectors, but not how far background work has got.
 */
public class ModelTest {
  /**
   * Among them are a merge after a doc-values update (17), one source imported twice (22), new
   * vectors after a dropped segment and a restart (41), a rollback (8), a tight budget (12) and a
   * copy (18). Any change to what is drawn changes their histories.
   */
  private static final long[] USUAL_SEEDS = {8, 12, 17, 18, 22, 41};

  private static final int DRILL_ROUNDS = 6;
  private static final int DRILL_ROUND = 50;
  private static final int DRILL_QUESTIONS = 5;

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final long budget = registry.budgetBytes();
  private final ModelPlans plans = new ModelPlans();
  private final List<String> failures = new ArrayList<>();
  private Throwable firstCause;

  @After
  public void restore() {
    Plans.force(Forced.NONE);
    registry.setBudgetBytes(budget);
    registry.clear();
  }

  @Test
  public void everyKindOfQueryIsRightAfterEveryStep() {
    long[] seeds = seeds();
    for (long seed : seeds) {
      run(seed);
    }
    if (!failures.isEmpty()) {
      throw new AssertionError(String.join("\n", failures), firstCause);
    }
    // A seed or two may well go without some plan.
    if (seeds.length >= USUAL_SEEDS.length) {
      plans.assertAllRan();
    }
  }

  private static long[] seeds() {
    Long only = Long.getLong("tests.modelSeed");
    Long count = Long.getLong("tests.modelSeeds");
    if (only != null) {
      return new long[] {only};
    }
    assertTrue("tests.modelSeeds must be 1 or more", count == null || count > 0);
    return count == null ? USUAL_SEEDS : LongStream.rangeClosed(1, count).toArray();
  }

  private void run(long seed) {
    // Random's first draws are much alike for seeds that are close together.
    Random random = new Random(new SplittableRandom(seed).nextLong());
    ModelCorpus corpus = new ModelCorpus(random);
    String name = "seed " + seed + " (" + corpus + ") after ";
    List<String> taken = new ArrayList<>();
    try (ModelHistory history = new ModelHistory(random, corpus)) {
      for (Step step : history.draw()) {
        Forced forced = ModelPlans.draw(random);
        boolean warm = random.nextInt(3) > 0;
        taken.add(step + (forced == Forced.NONE ? "" : "/" + forced) + (warm ? "" : "/cold"));
        List<DirectoryReader> readers = history.take(step);
        if (step == Step.FILL || (warm && random.nextInt(6) == 0)) {
          drill(corpus, readers.getLast());
        }
        Plans.force(forced);
        for (DirectoryReader reader : readers) {
          String where =
              name + taken + (reader.equals(readers.getLast()) ? ": " : ", other reader: ");
          new ModelExam(corpus, random, plans, reader)
              .run(warm, (sample, cause) -> record(where + sample, cause));
        }
      }
    } catch (AssertionError | IOException | RuntimeException e) {
      record(name + taken, e);
    }
  }

  /** Gives the library the evidence that it needs before it narrows the beams of paraphrases. */
  private static void drill(ModelCorpus corpus, DirectoryReader reader) throws IOException {
    Plans.force(Forced.NONE);
    CatapultSearcher searcher = new CatapultSearcher(reader);
    for (int round = 0; round < DRILL_ROUNDS; round++) {
      // Audits are background work, and those that have to queue for long may be dropped.
      searcher.warm();
      for (int i = 0; i < DRILL_ROUND; i++) {
        for (ModelKind kind : List.of(ModelKind.DEFAULT, ModelKind.FIXED_BEAM)) {
          searcher.search(kind.query(corpus, corpus.paraphrase(i % DRILL_QUESTIONS)), kind.k);
        }
      }
    }
    searcher.warm();
  }

  private void record(String where, Throwable cause) {
    failures.add(where + ": " + cause);
    firstCause = firstCause == null ? cause : firstCause;
  }
}
