package io.github.lucenecatapult.entries;

import java.io.IOException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;

/**
 * A compact stand-in for a query, taken from its rotated, centred vector: up to 256 signs, which
 * give the angle to another query; its length; and 16 coarse coordinates, from which a table takes
 * the LSH code.
 */
public class Signature {
  static final int COORDINATES = 16;

  /** For an entry that no other query is to find. */
  public static final Signature NONE = new Signature(new float[128], 1);

  /** A coordinate of typical size becomes this number, which leaves a byte room for four times. */
  private static final float COORDINATE_UNIT = 32;

  final long signs0;
  private final long signs1;
  private final long signs2;
  private final long signs3;
  private final long lowCoordinates;
  private final long highCoordinates;
  private final float norm;
  private final byte signWords;

  /** Takes a vector of at least 128 coordinates. */
  public Signature(float[] centred, float squaredNorm) {
    signWords = (byte) Math.min(4, centred.length / Long.SIZE);
    signs0 = signs(centred, 0);
    signs1 = signs(centred, 1);
    signs2 = signWords > 2 ? signs(centred, 2) : 0;
    signs3 = signWords > 3 ? signs(centred, 3) : 0;
    norm = (float) Math.sqrt(squaredNorm);
    float factor = COORDINATE_UNIT * (float) Math.sqrt(centred.length) / norm;
    lowCoordinates = coordinates(centred, centred.length - COORDINATES, factor);
    highCoordinates = coordinates(centred, centred.length - COORDINATES / 2, factor);
  }

  Signature(Signature other) {
    signs0 = other.signs0;
    signs1 = other.signs1;
    signs2 = other.signs2;
    signs3 = other.signs3;
    lowCoordinates = other.lowCoordinates;
    highCoordinates = other.highCoordinates;
    norm = other.norm;
    signWords = other.signWords;
  }

  public Signature(DataInput in) throws IOException {
    signs0 = in.readLong();
    signs1 = in.readLong();
    signs2 = in.readLong();
    signs3 = in.readLong();
    lowCoordinates = in.readLong();
    highCoordinates = in.readLong();
    norm = Float.intBitsToFloat(in.readInt());
    signWords = in.readByte();
  }

  public final void write(DataOutput out) throws IOException {
    out.writeLong(signs0);
    out.writeLong(signs1);
    out.writeLong(signs2);
    out.writeLong(signs3);
    out.writeLong(lowCoordinates);
    out.writeLong(highCoordinates);
    out.writeInt(Float.floatToIntBits(norm));
    out.writeByte(signWords);
  }

  private static long signs(float[] vector, int word) {
    long signs = 0;
    for (int i = 0; i < Long.SIZE; i++) {
      signs |= (long) (Float.floatToRawIntBits(vector[word * Long.SIZE + i]) >>> 31) << i;
    }
    return signs;
  }

  private static long coordinates(float[] vector, int from, float factor) {
    long packed = 0;
    for (int i = 0; i < Long.BYTES; i++) {
      long value = Math.max(-127, Math.min(127, (int) (vector[from + i] * factor)));
      packed |= (value & 0xFF) << (Byte.SIZE * i);
    }
    return packed;
  }

  final int coordinate(int index) {
    return (byte) ((index < Long.BYTES ? lowCoordinates : highCoordinates) >>> (Byte.SIZE * index));
  }

  /**
   * How far apart two queries are, relative to their distance from the centre of the data: 0 for
   * the same query and about 0.5 for unrelated ones. At equal lengths it is their angle over pi.
   */
  public final float gap(Signature other) {
    int differing =
        Long.bitCount(signs0 ^ other.signs0)
            + Long.bitCount(signs1 ^ other.signs1)
            + Long.bitCount(signs2 ^ other.signs2)
            + Long.bitCount(signs3 ^ other.signs3);
    float turn = differing / (float) (signWords * Long.SIZE);
    float stretch = (norm - other.norm) * (float) (1 / Math.PI);
    return stretch == 0
        ? turn
        : (float) Math.sqrt(turn * turn + stretch * stretch / (norm * other.norm));
  }
}
