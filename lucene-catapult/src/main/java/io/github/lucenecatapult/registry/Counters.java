package io.github.lucenecatapult.registry;

import java.util.concurrent.atomic.LongAdder;

/** Running totals for one field name, over all segments. */
public final class Counters {
  private static final int RECENT_SEARCHES = 256;

  public final LongAdder lookups = new LongAdder();
  public final LongAdder catapultHits = new LongAdder();
  public final LongAdder vectorsScored = new LongAdder();
  public final LongAdder nodesExpanded = new LongAdder();
  public final LongAdder evictions = new LongAdder();
  public final LongAdder scans = new LongAdder();
  public final LongAdder graphWalks = new LongAdder();
  public final LongAdder labelWalks = new LongAdder();
  public final LongAdder replays = new LongAdder();

  private float recall = Float.NaN;
  private float shortfall;

  /** Books the recall that is expected of a search. Racy, which only blurs the averages. */
  public void expect(float expected, float target) {
    float weight = Float.isNaN(recall) ? 1 : 1f / RECENT_SEARCHES;
    recall = weight == 1 ? expected : recall + weight * (expected - recall);
    shortfall += weight * (Math.max(0, target - expected) - shortfall);
  }

  /** The mean over the recent searches that had a target, or NaN if none has. */
  public float recall() {
    return recall;
  }

  /** By how much those searches fell short of their targets. */
  public float shortfall() {
    return shortfall;
  }
}
