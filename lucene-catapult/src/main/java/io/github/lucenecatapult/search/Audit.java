package io.github.lucenecatapult.search;

import io.github.lucenecatapult.registry.RecallModel;
import java.io.IOException;
import java.util.Arrays;

/**
 * Measures one search's recall by searching on for the true hits, which the user then gets too. A
 * much wider walk finds nearly all that were missed. Now and then a scan shows what even that
 * misses.
 */
final class Audit {
  private static final int WIDENING = 8;

  private static final int MIN_WIDTH = 80;

  /** A scan's width sets how much error its rerank allows for. This much leaves no doubt. */
  private static final int SCAN_WIDTH = 320;

  /** About the codes that a scan scores in the time of one step of a wide walk. */
  private static final int CODES_PER_STEP = 32;

  /** A scan scores this many vectors for each that the audits' walks have scored. */
  private static final int SCAN_SHARE = 2;

  /** A scan of more vectors would hold one query up for tens of milliseconds. */
  private static final int MAX_SCAN = 1 << 21;

  /** Searches on from the last beam. */
  interface Further {
    Traversal.Outcome search(int width, boolean scanning) throws IOException;
  }

  private final Hits hits;
  private final Further further;

  Audit(Hits hits, Further further) {
    this.hits = hits;
    this.further = further;
  }

  /** Tells the model what a search of this width has missed, and returns the last outcome. */
  Traversal.Outcome run(RecallModel model, int width) throws IOException {
    HitList found = hits.kept();
    float[] scores = Arrays.copyOf(found.scores, found.size);
    int count = hits.scope.count();
    int wide = Math.clamp((long) WIDENING * width, MIN_WIDTH, Integer.MAX_VALUE);
    boolean scanning = count <= (long) CODES_PER_STEP * wide && count <= MAX_SCAN;
    long before = hits.scored();
    Traversal.Outcome outcome =
        further.search(scanning ? Math.max(wide, SCAN_WIDTH) : wide, scanning);
    if (hits.isStopped()) {
      return outcome;
    }
    float missed = missedShare(scores);
    model.walked(width, missed, hits.scored() - before);
    if (scanning) {
      model.scanned(0);
    } else if (count <= Math.min(MAX_SCAN, SCAN_SHARE * model.sinceScan())) {
      outcome = further.search(Math.max(wide, SCAN_WIDTH), true);
      model.scanned(missedShare(scores) - missed);
    }
    return outcome;
  }

  /**
   * The share of the best hits so far that an answer with these scores lacks. Ties are not lost.
   */
  private float missedShare(float[] scores) {
    int wanted = Math.min(hits.k(), hits.kept().size);
    int missed = Math.max(0, wanted - scores.length);
    for (float score : scores) {
      missed += score < hits.floor() ? 1 : 0;
    }
    return Math.min(1, missed / (float) Math.max(1, wanted));
  }
}
