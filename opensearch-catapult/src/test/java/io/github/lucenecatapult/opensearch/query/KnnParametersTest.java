package io.github.lucenecatapult.opensearch.query;

import static io.github.lucenecatapult.CatapultSearchStrategy.DEFAULT;
import static io.github.lucenecatapult.CatapultSearchStrategy.MAX_BEAM_WIDTH;
import static org.junit.Assert.assertEquals;

import io.github.lucenecatapult.CatapultMode;
import io.github.lucenecatapult.CatapultSearchStrategy;
import org.junit.Test;

/** The beam that a query's parameters ask for. */
public class KnnParametersTest {
  private static CatapultSearchStrategy strategy(int k, Integer efSearch, Float oversample) {
    return new KnnParameters(k, null, null, efSearch, oversample, null, true, false, false)
        .strategy();
  }

  @Test
  public void withoutOversamplingTheBeamIsEfSearchOrTheDefault() {
    assertEquals(DEFAULT.withTargetRecall(0.97), strategy(10, null, null));
    assertEquals(DEFAULT.withBeamWidth(20), strategy(10, 20, null));
  }

  @Test
  public void oversamplingNeverNarrowsTheBeam() {
    assertEquals(DEFAULT.withBeamWidth(143), strategy(10, null, 2f));
    assertEquals(DEFAULT.withBeamWidth(1628), strategy(1000, null, 1f));
    assertEquals(DEFAULT.withBeamWidth(500), strategy(10, 500, 2f));
  }

  @Test
  public void oversamplingWidensTheBeamUpToItsLimit() {
    assertEquals(DEFAULT.withBeamWidth(25), strategy(10, 20, 2.5f));
    assertEquals(DEFAULT.withBeamWidth(MAX_BEAM_WIDTH), strategy(10_000, null, 100f));
  }

  @Test
  public void onlyModeOffSearchesForMoreThanK() {
    assertEquals(10, depth(10, 500, null));
    assertEquals(100, depth(10, null, CatapultMode.OFF));
    assertEquals(500, depth(10, 500, CatapultMode.OFF));
    assertEquals(600, depth(600, 500, CatapultMode.OFF));
    assertEquals(KnnParameters.MAX_K, depth(10, MAX_BEAM_WIDTH, CatapultMode.OFF));
  }

  private static int depth(int k, Integer efSearch, CatapultMode mode) {
    return new KnnParameters(k, null, null, efSearch, null, mode, true, false, false).depth(k);
  }
}
