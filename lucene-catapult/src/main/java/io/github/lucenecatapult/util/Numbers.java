package io.github.lucenecatapult.util;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.IntStream;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.store.IndexInput;
import org.jspecify.annotations.Nullable;

/** Reads and writes numbers, refusing those that a sound file could not hold. */
public final class Numbers {
  private static final int MAX_NAME_BYTES = 1 << 20;

  private Numbers() {}

  public static int readCount(DataInput in, int max) throws IOException {
    int count = in.readVInt();
    if (count < 0 || count > max) {
      throw new CorruptIndexException("a count of " + count + " is outside 0 to " + max, in);
    }
    return count;
  }

  public static int readCount(DataInput in) throws IOException {
    return readCount(in, Integer.MAX_VALUE);
  }

  public static boolean readFlag(DataInput in) throws IOException {
    return readCount(in, 1) == 1;
  }

  public static void writeFlag(DataOutput out, boolean flag) throws IOException {
    out.writeVInt(flag ? 1 : 0);
  }

  public static float[] readCentre(DataInput in, int length) throws IOException {
    float[] centre = new float[length];
    in.readFloats(centre, 0, length);
    if (!(IntStream.range(0, length).mapToDouble(i -> centre[i] * centre[i]).sum() < 1e38)) {
      throw new CorruptIndexException("the centre is not finite", in);
    }
    return centre;
  }

  /** Reads floats that are finite and not negative. */
  public static float[] readFigures(DataInput in, int count) throws IOException {
    float[] figures = new float[count];
    in.readFloats(figures, 0, count);
    for (float figure : figures) {
      if (!(figure >= 0 && Float.isFinite(figure))) {
        throw new CorruptIndexException("a model of recall has the figure " + figure, in);
      }
    }
    return figures;
  }

  public static long @Nullable [] readLongs(IndexInput in) throws IOException {
    int count = readCount(in, (int) Math.min(Integer.MAX_VALUE, in.length() / Long.BYTES)) - 1;
    long[] values = new long[Math.max(0, count)];
    in.readLongs(values, 0, values.length);
    return count < 0 ? null : values;
  }

  public static void writeLongs(DataOutput out, long @Nullable [] values) throws IOException {
    out.writeVInt(values == null ? 0 : values.length + 1);
    for (int i = 0; values != null && i < values.length; i++) {
      out.writeLong(values[i]);
    }
  }

  /** Lucene allocates a header's name on the file's word. Leaves the file at its start. */
  public static void checkNameLength(IndexInput in, String codec) throws IOException {
    in.seek(Integer.BYTES);
    if (in.readByte() != codec.length()) {
      throw new CorruptIndexException("the header does not name " + codec, in);
    }
    in.seek(0);
  }

  public static String readName(DataInput in) throws IOException {
    byte[] utf8 = new byte[readCount(in, MAX_NAME_BYTES)];
    in.readBytes(utf8, 0, utf8.length);
    return new String(utf8, StandardCharsets.UTF_8);
  }

  public static void writeFloats(DataOutput out, float... values) throws IOException {
    for (float value : values) {
      out.writeInt(Float.floatToIntBits(value));
    }
  }

  public static int[] readNodes(DataInput in, int max) throws IOException {
    int[] nodes = new int[readCount(in, max)];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = readCount(in);
    }
    return nodes;
  }

  public static void writeNodes(DataOutput out, int[] nodes) throws IOException {
    out.writeVInt(nodes.length);
    for (int node : nodes) {
      out.writeVInt(node);
    }
  }
}
