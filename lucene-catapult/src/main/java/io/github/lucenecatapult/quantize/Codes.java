package io.github.lucenecatapult.quantize;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/**
 * A field's codes, off-heap, scored against a {@link Probe}.
 *
 * <p>A record is {@code length / 4} little-endian 16-bit words, then two floats, scale and bias.
 * Nibble {@code p} of word {@code j} is the code of coordinate {@code p * length / 4 + j}, a layout
 * that suits every vector width. The coordinate is about {@code scale * (code - 7.5)}.
 */
public abstract class Codes {
  /** Zero bytes after the last record, so that a kernel may read a whole vector past a code. */
  public static final int TAIL_BYTES = 64;

  static final float MID_CODE = 7.5f;

  final int words;
  final int codeBytes;
  final long recordBytes;

  Codes(int length) {
    words = length / 4;
    codeBytes = length / 2;
    recordBytes = recordBytes(length);
  }

  /** Opens the records of vectors whose {@linkplain Rotation#paddedLength length} is given. */
  public static Codes open(IndexInput records, int length) throws IOException {
    return Kernels.BEST.open(records, length);
  }

  public static int recordBytes(int length) {
    return length / 2 + 2 * Float.BYTES;
  }

  /** A view for the calling thread. */
  public abstract Codes cursor();

  /** Lays the probe's levels out for this kernel. Call it after {@link Quantizer#prepare}. */
  public abstract void load(Probe probe);

  /**
   * Makes a stored code the probe, so that {@link #score} gives inner products between decoded,
   * centred vectors.
   */
  public abstract void loadCode(int ordinal, Probe probe) throws IOException;

  /** Scores {@code count} codes, waiting for all their cache misses at once. */
  public abstract void score(Probe probe, int[] ordinals, int count, float[] out)
      throws IOException;

  /** As {@link #score}, for codes that were read just now. */
  public void scoreCached(Probe probe, int[] ordinals, int count, float[] out) throws IOException {
    score(probe, ordinals, count, out);
  }

  /** The width of one quantization step of this vector, to which its error is proportional. */
  public abstract float scale(int ordinal) throws IOException;
}
