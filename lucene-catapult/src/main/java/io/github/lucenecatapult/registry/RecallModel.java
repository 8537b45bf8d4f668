package io.github.lucenecatapult.registry;

import java.io.IOException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * Finds the beam width at which one kind of query meets its target recall.
 *
 * <p>The share of the true hits that a walk misses is taken to be {@code scale * hardness / width}.
 * Every search tells the <em>hardness</em> for free, by how late in its walk it found its hits, so
 * the width follows a change of queries within dozens of them. The <em>scale</em> comes from
 * audits, which find the true hits of a sample. They make the formula right at the width in use,
 * however wrong it is elsewhere. Audits are frequent until the scale is known well, and again after
 * the hardness has jumped.
 *
 * <p>It takes no lock. The averages are updated racily, which only blurs them.
 */
public final class RecallModel {
  static final long BYTES =
      RamUsageEstimator.shallowSizeOfInstance(RecallModel.class)
          + RamUsageEstimator.shallowSizeOfInstance(Kind.class);

  /** A first guess counts as this many searches, or audits. */
  private static final int PRIOR_WEIGHT = 8;

  private static final int LONG_MEMORY = 512;
  private static final int SHORT_MEMORY = 32;

  /**
   * The hardness has jumped if its short average is this many standard errors from its long one.
   */
  private static final float JUMP = 5;

  /** Audits thin out as the standard error of the recall comes down to this. */
  private static final float PRECISION = 0.004f;

  /** Above 1, so that later audits weigh more: their widths are nearer to the present one. */
  private static final float RECENCY = 1.25f;

  private static final int MIN_AUDIT_INTERVAL = 8;
  private static final int MAX_AUDIT_INTERVAL = 512;

  /**
   * Queries that share a model.
   *
   * @param k rounded, as Lucene's k for a segment moves a little with every refresh
   */
  public record Kind(int k, boolean filtered, float target) {
    public Kind {
      int unit = Math.max(1, Integer.highestOneBit(k) / 2);
      k = k / unit * unit;
    }
  }

  final Kind kind;

  private float hardness;
  private float recentHardness;
  private float hardnessVariance;
  private float searches = PRIOR_WEIGHT;

  /** Averages over the audits: what a wider walk found, what a scan added, and the formula. */
  private float walkMisses;

  private float scanMisses;
  private float unscaledMisses;
  private float audits = PRIOR_WEIGHT;
  private float scans = PRIOR_WEIGHT;

  private int sinceAudit;
  private int auditInterval = MIN_AUDIT_INTERVAL;

  /** The vectors that audits have scored in walks since one of them scanned. */
  private long sinceScan;

  RecallModel(Kind kind, int firstWidth) {
    this.kind = kind;
    walkMisses = unscaledMisses = allowedMisses();
    hardness = recentHardness = firstWidth * allowedMisses();
    hardnessVariance = hardness * hardness;
  }

  public float target() {
    return kind.target;
  }

  private float allowedMisses() {
    return 1 - kind.target;
  }

  /** The width that is expected to meet the target, with a margin for what is not known yet. */
  public int width() {
    float error = (float) Math.sqrt(missVariance() / audits);
    return (int)
        Math.ceil(missesTimesWidth() / (allowedMisses() - Math.min(error, allowedMisses() / 4)));
  }

  /** The mean recall that is expected at about the width in use. */
  public float recall(int width) {
    return Math.max(0, 1 - missesTimesWidth() / width);
  }

  private float missesTimesWidth() {
    return (walkMisses + scanMisses) / unscaledMisses * positiveHardness();
  }

  /** Where hits are never late and yet are missed, this leaves the audits in sole control. */
  private float positiveHardness() {
    return hardness + kind.k * allowedMisses() / 4;
  }

  /** Of one query's missed share: chance among its k hits, and how much queries differ. */
  private float missVariance() {
    float misses = Math.clamp(walkMisses + scanMisses, allowedMisses() / 4, allowedMisses());
    return misses / kind.k + misses * misses;
  }

  private float auditsWanted() {
    float precision = Math.min(PRECISION, allowedMisses() / 5);
    return Math.max(2 * SHORT_MEMORY, missVariance() / (precision * precision));
  }

  /** Books a search that used its full width, and the widths at which it found its hits. */
  public void observe(int width, int[] depths, int hits) {
    float lateness = 0;
    for (int i = 0; i < hits; i++) {
      // A hit that no walk found tells nothing. For the others, the cube singles out the late ones.
      float late = depths[i] == Integer.MAX_VALUE ? 0 : Math.min(1, depths[i] / (float) width);
      lateness += late * late * late / hits;
    }
    float sample = lateness * width;
    float deviation = sample - hardness;
    searches = Math.min(LONG_MEMORY, searches + 1);
    hardness += deviation / searches;
    hardnessVariance += (deviation * deviation - hardnessVariance) / searches;
    recentHardness += (sample - recentHardness) / SHORT_MEMORY;
    float gap = Math.abs(recentHardness - hardness);
    if (searches > 2 * SHORT_MEMORY
        && gap > positiveHardness() / 2
        && gap * gap > JUMP * JUMP * hardnessVariance / (2 * SHORT_MEMORY)) {
      hardness = recentHardness;
      searches = PRIOR_WEIGHT;
      audits = Math.min(audits, 2 * PRIOR_WEIGHT);
      scans = PRIOR_WEIGHT;
      auditInterval = MIN_AUDIT_INTERVAL;
    }
  }

  /** Counts a search, and tells whether it is its turn to be audited. */
  public boolean takeAuditTurn() {
    if (++sinceAudit < auditInterval) {
      return false;
    }
    // The high power gets most of the audits done early.
    double known = Math.pow(audits / auditsWanted(), 6);
    auditInterval = (int) Math.max(MIN_AUDIT_INTERVAL, MAX_AUDIT_INTERVAL * known);
    sinceAudit = 0;
    return true;
  }

  /** Books the share of the hits that a search missed and its audit's walk found. */
  public void walked(int width, float missed, long vectorsScored) {
    audits = Math.min(auditsWanted(), audits + 1);
    float weight = RECENCY / audits;
    walkMisses += weight * (missed - walkMisses);
    unscaledMisses += weight * (positiveHardness() / width - unscaledMisses);
    sinceScan += vectorsScored;
  }

  /** The vectors that audits have scored in walks since the last scan. */
  public long sinceScan() {
    return sinceScan;
  }

  /** Books the share of the hits that even an audit's walk missed. */
  public void scanned(float missed) {
    scans = Math.min(2 * SHORT_MEMORY, scans + 1);
    scanMisses += RECENCY / scans * (missed - scanMisses);
    sinceScan = 0;
  }

  /** A starting point for a merged segment, which its own evidence soon outweighs. */
  RecallModel faded() {
    RecallModel copy = new RecallModel(kind, 1);
    copy.setFigures(figures());
    copy.searches = PRIOR_WEIGHT;
    copy.audits = Math.max(PRIOR_WEIGHT, audits / 2);
    return copy;
  }

  private float[] figures() {
    return new float[] {hardness, hardnessVariance, walkMisses, scanMisses, unscaledMisses, audits};
  }

  private void setFigures(float[] figures) {
    hardness = recentHardness = figures[0];
    hardnessVariance = figures[1];
    walkMisses = figures[2];
    scanMisses = figures[3];
    unscaledMisses = figures[4];
    audits = Math.max(PRIOR_WEIGHT, figures[5]);
    searches = SHORT_MEMORY;
  }

  void write(DataOutput out) throws IOException {
    out.writeVInt(kind.k);
    out.writeVInt(kind.filtered ? 1 : 0);
    out.writeInt(Float.floatToIntBits(kind.target));
    for (float figure : figures()) {
      out.writeInt(Float.floatToIntBits(Math.max(0, figure)));
    }
  }

  static RecallModel read(DataInput in) throws IOException {
    int k = Snapshot.readCount(in, Integer.MAX_VALUE);
    boolean filtered = Snapshot.readCount(in, 1) == 1;
    RecallModel model = new RecallModel(new Kind(k, filtered, readFigure(in)), 1);
    float[] figures = model.figures();
    for (int i = 0; i < figures.length; i++) {
      figures[i] = readFigure(in);
    }
    model.setFigures(figures);
    return model;
  }

  private static float readFigure(DataInput in) throws IOException {
    float figure = Float.intBitsToFloat(in.readInt());
    if (!(figure >= 0 && Float.isFinite(figure))) {
      throw new CorruptIndexException("a model of recall has the figure " + figure, in);
    }
    return figure;
  }
}
