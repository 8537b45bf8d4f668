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
 * the queries have changed their kind.
 *
 * <p>It takes no lock. The averages are updated racily, which only blurs them.
 */
public final class RecallModel {
  static final long BYTES =
      RamUsageEstimator.shallowSizeOfInstance(RecallModel.class)
          + RamUsageEstimator.shallowSizeOfInstance(Kind.class)
          + 2 * Trend.BYTES;

  /** A first guess counts as this many searches or audits, at least. */
  private static final int MIN_PRIOR_WEIGHT = 8;

  /** Above 1, so that later audits weigh more: their widths are nearer to the present one. */
  private static final float RECENCY = 1.25f;

  private static final int MIN_AUDITS = 64;

  /** More would cost too much. The margin makes up for the precision that is lacking. */
  private static final int MAX_AUDITS = 768;

  /** Queries that change their kind sooner than this are a mixture, and the audits still hold. */
  private static final int STEADY = 1024;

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

  private final int firstWidth;

  private final Trend hardness = new Trend();

  /** The k-th score, which tells a new kind of queries sooner than the hardness does. */
  private final Trend lastScore = new Trend();

  /** Averages over the audits: what a wider walk found, what a scan added, and the formula. */
  private float walkMisses;

  private float scanMisses;
  private float unscaledMisses;

  /** Of the share that a wider walk found. A snapshot does without it. */
  private float auditVariance;

  private float audits;
  private float scans;

  private int steadySearches = STEADY;
  private int sinceAudit;
  private int auditInterval;

  /** The vectors that audits have scored in walks since one of them scanned. */
  private long sinceScan;

  RecallModel(Kind kind, int firstWidth) {
    this.kind = kind;
    this.firstWidth = firstWidth;
    startOver();
  }

  /** Until audits tell otherwise, queries are taken to be no easier than usual. */
  private void startOver() {
    float guess = Math.max(hardness.mean(), firstWidth * allowedMisses());
    hardness.guess(guess, guess * guess, priorWeight());
    walkMisses = unscaledMisses = allowedMisses();
    scanMisses = auditVariance = 0;
    audits = scans = priorWeight();
    auditInterval = MIN_AUDIT_INTERVAL;
  }

  /** Where misses are rare, a few searches without one say nothing. */
  private float priorWeight() {
    return Math.min(MAX_AUDITS / 4f, Math.max(MIN_PRIOR_WEIGHT, 2 / (kind.k * allowedMisses())));
  }

  private float allowedMisses() {
    return 1 - kind.target;
  }

  /** The width that is expected to meet the target, with a margin for what is not known yet. */
  public int width() {
    float error = (float) Math.sqrt(missVariance() / audits);
    return (int) Math.ceil(missesTimesWidth() / (allowedMisses() - Math.min(error, maxMargin())));
  }

  private float maxMargin() {
    return allowedMisses() / 4;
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
    return hardness.mean() + kind.k * allowedMisses() / 4;
  }

  /**
   * Of one query's missed share: at least chance among its k hits, and at most all or nothing, as
   * among chunks. While misses are too rare to show which it is, late hits bunch in the same way.
   */
  private float missVariance() {
    float misses = Math.clamp(walkMisses + scanMisses, allowedMisses() / 4, allowedMisses());
    float bunching = 2 * hardness.variance() / (positiveHardness() * positiveHardness());
    float expected = Math.max(misses / kind.k, misses * misses * bunching) + misses * misses;
    return Math.min(misses, Math.max(expected, auditVariance));
  }

  private float auditsWanted(int width, float asked) {
    // Where even the narrowest beam is well above the target, there is little to decide.
    float slack = recall(width) - kind.target - maxMargin();
    float precision = Math.max(Math.min(asked, allowedMisses() / 5), slack / 2);
    return Math.min(
        MAX_AUDITS,
        Math.max(
            Math.max(MIN_AUDITS, 3 * priorWeight()), missVariance() / (precision * precision)));
  }

  /**
   * Books a search that used its full width: the widths at which it found its hits, and the score
   * of the last.
   */
  public void observe(int width, int[] depths, int hits, float score) {
    float lateness = 0;
    for (int i = 0; i < hits; i++) {
      // A hit that no walk found tells nothing. For the others, the cube singles out the late ones.
      float late = depths[i] == Integer.MAX_VALUE ? 0 : Math.min(1, depths[i] / (float) width);
      lateness += late * late * late / hits;
    }
    hardness.add(lateness * width);
    if (Float.isFinite(score)) {
      lastScore.add(score);
    }
    steadySearches = Math.min(STEADY, steadySearches + 1);
    if (hardness.hasJumped(positiveHardness() / 2) || lastScore.hasJumped(0)) {
      hardness.restart(priorWeight());
      lastScore.restart(MIN_PRIOR_WEIGHT);
      if (steadySearches == STEADY) {
        startOver();
      }
      steadySearches = 0;
    }
  }

  /**
   * Counts a search, and tells whether it is its turn to be audited. Audits thin out as the
   * standard error of the recall comes down to the precision.
   */
  public boolean takeAuditTurn(int width, float precision) {
    if (++sinceAudit < auditInterval) {
      return false;
    }
    float wanted = auditsWanted(width, precision);
    audits = Math.min(wanted, audits);
    // The high power gets most of the audits done early.
    double known = Math.pow(audits / wanted, 6);
    auditInterval = (int) Math.max(MIN_AUDIT_INTERVAL, MAX_AUDIT_INTERVAL * known);
    sinceAudit = 0;
    return true;
  }

  /** Books the share of the hits that a search missed and its audit's walk found. */
  public void walked(int width, float missed, long vectorsScored) {
    float weight = RECENCY / ++audits;
    float deviation = missed - walkMisses;
    walkMisses += weight * deviation;
    auditVariance += weight * (deviation * deviation - auditVariance);
    unscaledMisses += weight * (positiveHardness() / width - unscaledMisses);
    sinceScan += vectorsScored;
  }

  /** The vectors that audits have scored in walks since the last scan. */
  public long sinceScan() {
    return sinceScan;
  }

  /** Books the share of the hits that even an audit's walk missed. */
  public void scanned(float missed) {
    scans = Math.min(MIN_AUDITS, scans + 1);
    scanMisses += RECENCY / scans * (missed - scanMisses);
    sinceScan = 0;
  }

  /** A starting point for a merged segment, which its own evidence soon outweighs. */
  RecallModel faded() {
    RecallModel copy = new RecallModel(kind, firstWidth);
    copy.setFigures(figures());

    copy.auditVariance = auditVariance;
    copy.audits = Math.max(priorWeight(), audits / 2);
    return copy;
  }

  private float[] figures() {
    return new float[] {
      hardness.mean(), hardness.variance(), walkMisses, scanMisses, unscaledMisses, audits
    };
  }

  private void setFigures(float[] figures) {
    hardness.guess(figures[0], figures[1], priorWeight());
    walkMisses = figures[2];
    scanMisses = figures[3];
    unscaledMisses = figures[4];
    audits = Math.max(priorWeight(), figures[5]);
  }

  void write(DataOutput out) throws IOException {
    out.writeVInt(kind.k);
    out.writeVInt(kind.filtered ? 1 : 0);
    out.writeInt(Float.floatToIntBits(kind.target));
    out.writeVInt(firstWidth);
    for (float figure : figures()) {
      out.writeInt(Float.floatToIntBits(Math.max(0, figure)));
    }
  }

  static RecallModel read(DataInput in) throws IOException {
    int k = Snapshot.readCount(in, Integer.MAX_VALUE);
    boolean filtered = Snapshot.readCount(in, 1) == 1;
    Kind kind = new Kind(k, filtered, readFigure(in));
    RecallModel model = new RecallModel(kind, Snapshot.readCount(in, Integer.MAX_VALUE));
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
