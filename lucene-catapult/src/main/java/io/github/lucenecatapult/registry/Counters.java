package io.github.lucenecatapult.registry;

import java.util.concurrent.atomic.LongAdder;

/** Running totals for one field name, over all segments. */
public final class Counters {
  public final LongAdder lookups = new LongAdder();
  public final LongAdder catapultHits = new LongAdder();
  public final LongAdder vectorsScored = new LongAdder();
  public final LongAdder nodesExpanded = new LongAdder();
  public final LongAdder evictions = new LongAdder();
  public final LongAdder scans = new LongAdder();
  public final LongAdder graphWalks = new LongAdder();
  public final LongAdder labelWalks = new LongAdder();
  public final LongAdder replays = new LongAdder();
}
