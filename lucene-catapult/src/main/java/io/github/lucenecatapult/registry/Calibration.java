package io.github.lucenecatapult.registry;

import java.io.IOException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * Learns, from this segment's own queries, how much effort a query needs in each {@linkplain #band
 * band} of closeness to an earlier one.
 *
 * <p>A search at full effort shows the narrowest beam that would have found each of its hits. Those
 * depths go into a histogram for its band, which then tells what share of the hits any reduced
 * effort would lose. Every search earns a small <em>allowance</em> of loss. A reduced search keeps
 * within its own, or draws on what recent full searches left unspent; so over any stretch of
 * queries the expected loss stays within the allowance. Until a band has evidence, it gets full
 * effort.
 *
 * <p>Snapshots store the histograms by {@link #kind}, {@link #band} and column, so those are part
 * of that format.
 *
 * <p>Readers take no lock and the running totals are updated racily, which only blurs them.
 */
public final class Calibration {
  /** How many of the best entry points are compared with the earlier query's ranking. */
  public static final int LEADERS = 10;

  /** About 62 degrees. Beyond it, chance look-alikes outnumber related queries. */
  static final float MAX_GAP = 0.345f;

  /** The band of a query that has reordered the earlier ranking too much to rely on it. */
  public static final int NO_BAND = -1;

  private static final int MAX_REORDERING = 5;
  private static final int GAP_CLASSES = 4;
  private static final int BANDS = (MAX_REORDERING + 1) * GAP_CLASSES;

  /** Effort is counted in these parts of the full width. */
  private static final int PARTS = 32;

  /** A saving of less than half is not worth an answer that is no precedent for later ones. */
  private static final int MOST_REDUCED_PARTS = PARTS / 2;

  private static final int COLUMNS = MOST_REDUCED_PARTS + 2;

  /** The share of hits that a search may lose, at the default width or above. */
  private static final float ALLOWANCE = 0.004f;

  /**
   * A narrower beam misses more by itself and gains more from a warm start, so it may lose more.
   */
  private static final float ALLOWANCE_TIMES_WIDTH = 0.15f;

  /** The most unspent allowances that can be saved up. */
  private static final int MAX_SAVINGS = 24;

  /** Evidence is counted in searches, and old evidence fades once a band has this much. */
  private static final float MEMORY = 384;

  private static final float ENOUGH_EVIDENCE = 32;

  /**
   * Each band starts with made-up loss: this many searches' worth for each step of its distance.
   * Far bands fail rarely but wholly, which a few lucky searches would not show.
   */
  private static final float PRIOR_LOSS = 0.04f;

  /** More than one unlucky audit's worth: the queries have changed, and the evidence is stale. */
  private static final float SUSPICIOUS = 0.15f;

  static final long BYTES =
      RamUsageEstimator.shallowSizeOfInstance(Calibration.class)
          + RamUsageEstimator.sizeOf(new float[BANDS * COLUMNS])
          + 2 * RamUsageEstimator.sizeOf(new float[BANDS]);

  /** The class of requests that this calibration is for. */
  final int kind;

  private final float[] depths = new float[BANDS * COLUMNS];
  private final float[] evidence = new float[BANDS];

  /** For each band, the loss beyond the expected that recent audits have shown. */
  private final float[] suspicion = new float[BANDS];

  private float savings;

  /**
   * The share of hits that searches without a catapult found in the second half of their beam. What
   * a beam misses falls about in proportion to its width, so this is also about what they miss.
   */
  private float lateShare;

  /** A beam width, 0 if the remembered ordinals alone will do, and the share of hits it loses. */
  public record Effort(int width, float loss) {}

  Calibration(int kind) {
    this.kind = kind;
  }

  /** Requests that are alike in k, width and plan share a calibration. */
  public static int kind(int k, int width, int plan) {
    int kClass = k <= 3 ? 0 : k <= 32 ? 1 : k <= 256 ? 2 : 3;
    return (plan * 4 + kClass) * Integer.SIZE + Integer.numberOfLeadingZeros(width - 1) % 32;
  }

  /**
   * The band of a query at this {@linkplain Signature#gap gap} from an earlier one, whose ranking
   * it has reordered by so much: about the number of newcomers among its {@link #LEADERS}.
   */
  public static int band(float gap, int reordering) {
    int gapClass = Math.min(GAP_CLASSES - 1, (int) (gap / MAX_GAP * (GAP_CLASSES + 1)));
    return reordering > MAX_REORDERING ? NO_BAND : reordering * GAP_CLASSES + gapClass;
  }

  /** The least effort that this band can afford, out of the full width. */
  public Effort effort(int band, int width) {
    // Savings are spent only where that costs less than narrowing every search's beam would.
    float allowance = allowance(width);
    float affordable = allowance + Math.min(savings, Math.max(0, 0.75f * lateShare - allowance));
    Effort least = new Effort(width, 0);
    float lost = PRIOR_LOSS * (1 + band / GAP_CLASSES + band % GAP_CLASSES);
    for (int parts = MOST_REDUCED_PARTS; parts >= 0; parts--) {
      lost += depths[band * COLUMNS + parts + 1];
      if (!(lost <= affordable * evidence[band])) {
        break;
      }
      least = new Effort((int) ((long) parts * width / PARTS), lost / evidence[band]);
    }
    return least;
  }

  private static float allowance(int width) {
    return Math.max(ALLOWANCE, ALLOWANCE_TIMES_WIDTH / width);
  }

  /** Whether the band has seen too few full searches, or doubtful ones, to rely on a sample. */
  public boolean needsEvidence(int band) {
    return evidence[band] < ENOUGH_EVIDENCE || suspicion[band] > SUSPICIOUS;
  }

  /** Books a search of any effort, with the share of hits that it is expected to lose. */
  public void spend(int width, float loss) {
    float allowance = allowance(width);
    savings = Math.max(0, Math.min(MAX_SAVINGS * allowance, savings + allowance - loss));
  }

  /** Records the depths at which a search that had no precedent found its hits. */
  public void observeCold(int width, int[] hitDepths, int hits) {
    int late = 0;
    for (int i = 0; i < hits; i++) {
      late += hitDepths[i] > width / 2 && hitDepths[i] != Integer.MAX_VALUE ? 1 : 0;
    }
    lateShare += (late / (float) hits - lateShare) / MEMORY;
  }

  /** Records the depths at which a search of full {@code width} found its hits. */
  public synchronized void observe(int band, int width, int[] hitDepths, int hits) {
    Effort promised = effort(band, width);
    int lost = 0;
    for (int i = 0; i < hits; i++) {
      lost += hitDepths[i] > promised.width() && promised.width() < width ? 1 : 0;
    }
    float excess = lost / (float) hits - 2 * Math.max(promised.loss(), allowance(width));
    if (excess > 0 && suspicion[band] > SUSPICIOUS) {
      fade(band, 0.5f);
    }
    suspicion[band] = Math.max(0, Math.min(SUSPICIOUS + 0.1f, suspicion[band] + excess));
    for (int i = 0; i < hits; i++) {
      long needed = Math.ceilDiv((long) hitDepths[i] * PARTS, width);
      depths[band * COLUMNS + (int) Math.min(needed, COLUMNS - 1)] += 1f / hits;
    }
    if (++evidence[band] > MEMORY) {
      fade(band, 0.5f);
    }
  }

  private void fade(int band, float factor) {
    evidence[band] *= factor;
    for (int column = 0; column < COLUMNS; column++) {
      depths[band * COLUMNS + column] *= factor;
    }
  }

  /** A starting point for a merged segment, which its own evidence soon outweighs. */
  synchronized Calibration faded() {
    Calibration copy = new Calibration(kind);
    copy.lateShare = lateShare;
    System.arraycopy(depths, 0, copy.depths, 0, depths.length);
    System.arraycopy(evidence, 0, copy.evidence, 0, BANDS);
    for (int band = 0; band < BANDS; band++) {
      copy.fade(band, Math.min(1, MEMORY / 2 / Math.max(1, evidence[band])));
    }
    return copy;
  }

  synchronized void write(DataOutput out) throws IOException {
    out.writeVInt(kind);
    out.writeInt(Float.floatToIntBits(lateShare));
    out.writeVInt(depths.length);
    for (float weight : depths) {
      out.writeInt(Float.floatToIntBits(weight));
    }
  }

  static Calibration read(DataInput in) throws IOException {
    Calibration read = new Calibration(in.readVInt());
    read.lateShare = Float.intBitsToFloat(in.readInt());
    if (in.readVInt() != read.depths.length) {
      throw new CorruptIndexException(
          "a calibration does not have " + read.depths.length + " figures", in);
    }
    for (int i = 0; i < read.depths.length; i++) {
      read.depths[i] = Float.intBitsToFloat(in.readInt());
      read.evidence[i / COLUMNS] += read.depths[i];
    }
    return read;
  }
}
