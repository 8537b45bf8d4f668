package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.Arrays;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * Learns, from this segment's own queries, how much effort a query needs at each {@linkplain
 * Signature#gap gap} from an earlier one.
 *
 * <p>A search at full effort shows the narrowest beam that would have found each of its hits. Those
 * depths go into a histogram for its band of gaps, and the band's effort is the least that would
 * have lost no more than {@link #TOLERATED_LOSS} of the hits. Until a band has evidence, it gets
 * full effort. Readers take no lock, and may see a value that is one update old.
 */
public final class Calibration {
  private static final int BANDS = 11;
  private static final int BANDS_PER_UNIT = 32;

  /** About 62 degrees. Beyond it, chance look-alikes outnumber related queries. */
  static final float MAX_GAP = BANDS / (float) BANDS_PER_UNIT;

  /** Effort is counted in these parts of the full width. */
  private static final int PARTS = 32;

  /** A saving of less than half is not worth an answer that cannot ground later ones. */
  private static final int MOST_REDUCED_PARTS = Integer.getInteger("parts", PARTS / 2);

  private static final int COLUMNS = MOST_REDUCED_PARTS + 2;
  private static final float TOLERATED_LOSS = Float.parseFloat(System.getProperty("loss", "0.005"));

  /** Evidence is counted in searches, and old evidence fades once a band has this much. */
  private static final float MEMORY = 512;

  private static final float ENOUGH_EVIDENCE = 32;

  static final long BYTES =
      RamUsageEstimator.shallowSizeOfInstance(Calibration.class)
          + RamUsageEstimator.sizeOf(new float[BANDS * COLUMNS])
          + RamUsageEstimator.sizeOf(new float[BANDS])
          + RamUsageEstimator.sizeOf(new byte[BANDS]);

  /** The class of requests that this calibration is for. */
  final int kind;

  private final float[] depths = new float[BANDS * COLUMNS];
  private final float[] evidence = new float[BANDS];
  private final byte[] parts = new byte[BANDS];

  Calibration(int kind) {
    this.kind = kind;
    Arrays.fill(parts, (byte) PARTS);
  }

  /** Requests that are alike in k, width and plan share a calibration. */
  public static int kind(int k, int width, int plan) {
    int kClass = k <= 3 ? 0 : k <= 32 ? 1 : k <= 256 ? 2 : 3;
    return (plan * 4 + kClass) * Integer.SIZE + Integer.numberOfLeadingZeros(width - 1) % 32;
  }

  public static int band(float gap) {
    return (int) (gap * BANDS_PER_UNIT);
  }

  /** The beam width that is enough in this band; 0 if the remembered ordinals alone are. */
  public int effort(int band, int width) {
    return (int) ((long) parts[band] * width / PARTS);
  }

  /** Whether the band has seen too few full searches to rely on a sample of them. */
  public boolean needsEvidence(int band) {
    return evidence[band] < ENOUGH_EVIDENCE;
  }

  /** Records the depths at which a search of full {@code width} found its hits. */
  public synchronized void observe(int band, int width, int[] hitDepths, int hits) {
    for (int i = 0; i < hits; i++) {
      long needed = Math.ceilDiv((long) hitDepths[i] * PARTS, width);
      depths[band * COLUMNS + (int) Math.min(needed, COLUMNS - 1)] += 1f / hits;
    }
    if (++evidence[band] > MEMORY) {
      fade(band, 0.5f);
    }
    decide(band);
  }

  private void fade(int band, float factor) {
    evidence[band] *= factor;
    for (int column = 0; column < COLUMNS; column++) {
      depths[band * COLUMNS + column] *= factor;
    }
  }

  private void decide(int band) {
    // Starting from a made-up loss keeps a few lucky searches from reducing the effort.
    float lost = TOLERATED_LOSS * ENOUGH_EVIDENCE / 2;
    int enough = PARTS;
    for (int column = COLUMNS - 1; column > 0; column--) {
      lost += depths[band * COLUMNS + column];
      if (!(lost <= TOLERATED_LOSS * evidence[band])) {
        break;
      }
      enough = column - 1;
    }
    parts[band] = (byte) enough;
  }

  /** A starting point for a merged segment, which its own evidence soon outweighs. */
  synchronized Calibration faded() {
    Calibration copy = new Calibration(kind);
    System.arraycopy(depths, 0, copy.depths, 0, depths.length);
    System.arraycopy(evidence, 0, copy.evidence, 0, BANDS);
    for (int band = 0; band < BANDS; band++) {
      copy.fade(band, Math.min(1, 4 * ENOUGH_EVIDENCE / Math.max(1, evidence[band])));
      copy.decide(band);
    }
    return copy;
  }

  synchronized void write(DataOutput out) throws IOException {
    out.writeVInt(kind);
    for (float weight : depths) {
      out.writeInt(Float.floatToIntBits(weight));
    }
  }

  static Calibration read(DataInput in) throws IOException {
    Calibration read = new Calibration(in.readVInt());
    for (int i = 0; i < read.depths.length; i++) {
      read.depths[i] = Float.intBitsToFloat(in.readInt());
      read.evidence[i / COLUMNS] += read.depths[i];
    }
    for (int band = 0; band < BANDS; band++) {
      read.decide(band);
    }
    return read;
  }
}
