package io.github.lucenecatapult.registry;

import java.io.IOException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * Learns, from a field's own queries, how much effort a query needs in each {@linkplain #band band}
 * of closeness to an earlier one.
 *
 * <p>A search at full effort shows the narrowest beam that would have found each of its hits. Those
 * depths go into a histogram for its band, which then tells what share of the hits any reduced
 * effort would lose. A query gets the least effort that keeps within its <em>allowance</em> of
 * loss. Until a band has evidence, it gets full effort.
 *
 * <p>Snapshots store the histograms by {@link #kind}, {@link #band} and column, so those are part
 * of that format.
 *
 * <p>Readers take no lock, which only blurs what they read.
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

  /**
   * The least part of the full width at which this band loses no more than the allowance, a share
   * of the hits. It is 0 if the remembered nodes alone will do.
   */
  public int leastWidth(int band, int width, float allowance) {
    int least = width;
    float lost = PRIOR_LOSS * (1 + band / GAP_CLASSES + band % GAP_CLASSES);
    for (int parts = MOST_REDUCED_PARTS; parts >= 0; parts--) {
      lost += depths[band * COLUMNS + parts + 1];
      if (!(lost <= allowance * evidence[band])) {
        break;
      }
      least = (int) ((long) parts * width / PARTS);
    }
    return least;
  }

  /** Whether the band has seen too few full searches, or doubtful ones, to rely on a sample. */
  public boolean needsEvidence(int band) {
    return evidence[band] < ENOUGH_EVIDENCE || suspicion[band] > SUSPICIOUS;
  }

  /** Records the depths at which a search of full {@code width} found its hits. */
  public synchronized void observe(
      int band, int width, float allowance, int[] hitDepths, int hits) {
    int promised = leastWidth(band, width, allowance);
    int lost = 0;
    for (int i = 0; i < hits; i++) {
      lost += hitDepths[i] > promised && promised < width ? 1 : 0;
    }
    float excess = lost / (float) hits - 2 * allowance;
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

    System.arraycopy(depths, 0, copy.depths, 0, depths.length);
    System.arraycopy(evidence, 0, copy.evidence, 0, BANDS);
    for (int band = 0; band < BANDS; band++) {
      copy.fade(band, Math.min(1, MEMORY / 2 / Math.max(1, evidence[band])));
    }
    return copy;
  }

  synchronized void write(DataOutput out) throws IOException {
    out.writeVInt(kind);

    out.writeVInt(depths.length);
    for (float weight : depths) {
      out.writeInt(Float.floatToIntBits(weight));
    }
  }

  static Calibration read(DataInput in, int version) throws IOException {
    Calibration read = new Calibration(in.readVInt());
    if (version == 1) {
      in.skipBytes(Float.BYTES); // A figure that nothing uses.
    }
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
