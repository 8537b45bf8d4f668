package io.github.lucenecatapult.util;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;

/** Reads and writes the numbers of a registry snapshot, refusing those that cannot be sound. */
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

  public static float readFloat(DataInput in) throws IOException {
    return Float.intBitsToFloat(in.readInt());
  }

  /** Reads a float that is finite and not negative. */
  public static float readFigure(DataInput in) throws IOException {
    float figure = readFloat(in);
    if (!(figure >= 0 && Float.isFinite(figure))) {
      throw new CorruptIndexException("a model of recall has the figure " + figure, in);
    }
    return figure;
  }

  public static float[] readFigures(DataInput in, int count) throws IOException {
    float[] figures = new float[count];
    for (int i = 0; i < count; i++) {
      figures[i] = readFigure(in);
    }
    return figures;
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
