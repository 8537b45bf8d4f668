package io.github.lucenecatapult.quantize;

import java.io.IOException;
import org.apache.lucene.store.IndexInput;

/** A field's codes, off-heap in a {@link CodeLayout}, scored against a {@link Probe}. */
public abstract class Codes {
  /** Zero bytes after the last record, so that a kernel may read a whole vector past a code. */
  public static final int TAIL_BYTES = 64;

  final CodeLayout layout;
  final int words;
  final int groups;
  final int codeBytes;
  final long recordBytes;

  Codes(CodeLayout layout) {
    this.layout = layout;
    words = layout.words();
    groups = layout.groups();
    codeBytes = words * Short.BYTES;
    recordBytes = layout.recordBytes();
  }

  public static Codes open(IndexInput records, CodeLayout layout) throws IOException {
    return Kernels.BEST.open(records, layout);
  }

  /** A view for the calling thread. */
  public abstract Codes cursor();

  /** Lays the probe's levels out for this kernel. Call it after {@link Quantizer#prepare}. */
  public abstract void load(Probe probe);

  /**
   * Makes a stored 4-bit code the probe, so that {@link #score} gives inner products between
   * decoded, centred vectors.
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
