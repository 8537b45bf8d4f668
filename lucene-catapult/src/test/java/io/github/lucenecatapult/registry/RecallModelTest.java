package io.github.lucenecatapult.registry;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.util.Random;
import org.junit.Test;

/** Feeds a model with made-up searches, whose misses fall in proportion to the width. */
public class RecallModelTest {
  private static final int K = 10;

  private final Random random = new Random(7);
  private RecallModel model = newModel();

  private float precision = 0.004f;

  private record Stretch(double recall, int audits) {}

  private static RecallModel newModel() {
    return new RecallModel(new RecallModel.Kind(K, false, 0.95f), 38);
  }

  /** Runs searches whose hits go missing in bunches of a size, and score about so much. */
  private Stretch run(int searches, float hardness, int bunch, float score) {
    double missedSum = 0;
    int audits = 0;
    for (int search = 0; search < searches; search++) {
      int width = Math.max(K, model.width());
      int[] depths = new int[K];
      int found = 0;
      for (int i = 0; i < K; i += bunch) {
        int depth = (int) (hardness / (1 - random.nextDouble()));
        for (int j = 0; j < bunch && depth < width; j++) {
          depths[found++] = depth;
        }
      }
      float missed = 1 - found / (float) K;
      missedSum += missed;
      model.observe(width, depths, found, score + (float) random.nextGaussian(0, 0.01));
      if (model.takeAuditTurn(width, precision)) {
        model.walked(width, missed, 0);
        audits++;
      }
    }
    return new Stretch(1 - missedSum / searches, audits);
  }

  @Test
  public void steadyQueriesMeetTheTargetWithFewAudits() {
    run(15_000, 4, 1, 0.8f);
    Stretch later = run(10_000, 4, 1, 0.8f);
    assertEquals(0.953, later.recall, 0.01);
    assertTrue(later.toString(), later.audits < 100);
  }

  @Test
  public void hitsThatGoMissingTogetherAreAuditedMore() {
    int models = 40;
    double squares = 0;
    for (int i = 0; i < models; i++) {
      model = newModel();
      Stretch first = run(15_000, 4, K, 0.8f);
      assertTrue(first.toString(), first.audits > 500);
      squares += Math.pow(run(10_000, 4, K, 0.8f).recall - 0.955, 2);
    }
    assertEquals("root mean square error", 0, Math.sqrt(squares / models), 0.012);
  }

  @Test
  public void aLooserPrecisionEndsTheAuditsSooner() {
    precision = 0.007f;
    Stretch first = run(15_000, 4, 1, 0.8f);
    assertTrue(first.toString(), first.audits < 250);
    assertEquals(0.955, first.recall, 0.015);
  }

  @Test
  public void aNewKindOfQueriesIsAuditedAtOnce() {
    run(15_000, 2, 1, 0.8f);
    Stretch changed = run(500, 6, 1, 0.78f);
    assertTrue(changed.toString(), changed.audits > 50 && changed.recall > 0.92);
  }

  @Test
  public void kindsThatTakeTurnsDoNotKeepTheAuditsUp() {
    int audits = 0;
    for (int turn = 0; turn < 100; turn++) {
      int now = run(300, 4, 1, turn % 2 == 0 ? 0.8f : 0.7f).audits;
      audits += turn < 70 ? 0 : now;
    }
    assertTrue(audits + " audits in 9,000 searches", audits < 120);
  }
}
