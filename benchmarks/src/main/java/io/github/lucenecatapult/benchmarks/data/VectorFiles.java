package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads .npy, .fvecs and .fbin. A header is held against the file's size before it is believed. */
public final class VectorFiles {
  private static final int MAX_DIMENSIONS = 16_000;
  private static final ValueLayout.OfInt INT =
      ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final ValueLayout.OfFloat FLOAT =
      ValueLayout.JAVA_FLOAT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
  private static final String NPY_MAGIC = "\u0093NUMPY";
  private static final int NPY_MAX_HEADER = 1 << 16;
  private static final Pattern NPY_TYPE = Pattern.compile("'descr':\\s*'([<>])f([248])'");
  private static final Pattern NPY_SHAPE =
      Pattern.compile("'shape':\\s*\\((\\d{1,18})L?,\\s*(\\d{1,18})L?,?\\s*\\)");
  private static final Pattern NPY_BY_COLUMN = Pattern.compile("'fortran_order':\\s*True");

  private VectorFiles() {}

  static boolean handles(Path file) {
    return List.of("npy", "fvecs", "fbin").contains(extension(file));
  }

  static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
  }

  static void requireFile(Path file) {
    if (!Files.isRegularFile(file)) {
      throw bad(file, Files.exists(file) ? "not a regular file" : "no such file");
    }
  }

  static BadInputException bad(Path file, String cause) {
    return new BadInputException(file + ": " + cause);
  }

  public static float[][] read(Path file) throws IOException {
    requireFile(file);
    try (Arena arena = Arena.ofConfined();
        FileChannel channel = FileChannel.open(file)) {
      MemorySegment bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size(), arena);
      float[][] rows =
          switch (extension(file)) {
            case "npy" -> npy(file, bytes);
            case "fvecs" -> fvecs(file, bytes);
            default -> fbin(file, bytes);
          };
      return requireFinite(file, rows);
    }
  }

  private static float[][] fbin(Path file, MemorySegment bytes) {
    requireHeader(file, bytes, 8);
    int count = bytes.get(INT, 0);
    int dimensions = bytes.get(INT, 4);
    float[][] rows = allocate(file, count, dimensions, Float.BYTES, bytes.byteSize() - 8);
    for (int row = 0; row < count; row++) {
      MemorySegment.copy(bytes, FLOAT, 8 + 4L * row * dimensions, rows[row], 0, dimensions);
    }
    return rows;
  }

  private static float[][] fvecs(Path file, MemorySegment bytes) {
    requireHeader(file, bytes, 4);
    int dimensions = bytes.get(INT, 0);
    requireShape(file, 1, dimensions);
    long stride = 4 + 4L * dimensions;
    if (bytes.byteSize() % stride != 0) {
      throw bad(
          file,
          "truncated: %,d bytes are not a whole number of rows of %d dimensions"
              .formatted(bytes.byteSize(), dimensions));
    }
    requireShape(file, bytes.byteSize() / stride, dimensions);
    float[][] rows = new float[(int) (bytes.byteSize() / stride)][dimensions];
    for (int row = 0; row < rows.length; row++) {
      int claimed = bytes.get(INT, row * stride);
      if (claimed != dimensions) {
        throw bad(
            file, "row %d has %d dimensions, but row 0 has %d".formatted(row, claimed, dimensions));
      }
      MemorySegment.copy(bytes, FLOAT, row * stride + 4, rows[row], 0, dimensions);
    }
    return rows;
  }

  private static float[][] npy(Path file, MemorySegment bytes) {
    requireHeader(file, bytes, 12);
    if (!latin1(bytes, 0, NPY_MAGIC.length()).equals(NPY_MAGIC)) {
      throw bad(file, "not a NumPy file; write one with numpy.save");
    }
    boolean shortHeader = bytes.get(ValueLayout.JAVA_BYTE, 6) == 1;
    int start = shortHeader ? 10 : 12;
    long length = bytes.get(INT, 8) & (shortHeader ? 0xFFFFL : 0xFFFFFFFFL);
    requireHeader(file, bytes, start + length);
    String header = latin1(bytes, start, Math.min(length, NPY_MAX_HEADER));
    Matcher type = NPY_TYPE.matcher(header);
    Matcher shape = NPY_SHAPE.matcher(header);
    if (!type.find()) {
      throw bad(file, "the values must be float16, float32 or float64; use astype('float32')");
    }
    if (!shape.find()) {
      throw bad(file, "the array must have two axes, with one vector a row");
    }
    ByteOrder order = type.group(1).equals("<") ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    int width = Integer.parseInt(type.group(2));
    boolean byColumn = NPY_BY_COLUMN.matcher(header).find();
    MemorySegment data = bytes.asSlice(start + length);
    long count = Long.parseLong(shape.group(1));
    long dimensions = Long.parseLong(shape.group(2));
    float[][] rows = allocate(file, count, dimensions, width, data.byteSize());
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < rows[row].length; column++) {
        long index = byColumn ? column * count + row : row * dimensions + column;
        rows[row][column] = value(data, index * width, width, order == ByteOrder.BIG_ENDIAN);
      }
    }
    return rows;
  }

  private static float value(MemorySegment data, long offset, int width, boolean bigEndian) {
    long bits = 0;
    for (int i = 0; i < width; i++) {
      int next = bigEndian ? i : width - 1 - i;
      bits = (bits << 8) | (data.get(ValueLayout.JAVA_BYTE, offset + next) & 0xFF);
    }
    return switch (width) {
      case 2 -> Float.float16ToFloat((short) bits);
      case 4 -> Float.intBitsToFloat((int) bits);
      default -> (float) Double.longBitsToDouble(bits);
    };
  }

  private static String latin1(MemorySegment bytes, long offset, long length) {
    return new String(
        bytes.asSlice(offset, length).toArray(ValueLayout.JAVA_BYTE), StandardCharsets.ISO_8859_1);
  }

  private static void requireHeader(Path file, MemorySegment bytes, long length) {
    if (bytes.byteSize() < length) {
      throw bad(file, bytes.byteSize() == 0 ? "the file is empty" : "truncated inside its header");
    }
  }

  private static float[][] allocate(Path file, long count, long dimensions, int width, long bytes) {
    if (count > 0 && dimensions > 0 && (double) count * dimensions * width != (double) bytes) {
      throw bad(
          file,
          "%s: the header claims %,d rows of %,d dimensions, but %,d bytes follow it"
              .formatted(
                  (double) count * dimensions * width > (double) bytes ? "truncated" : "too long",
                  count,
                  dimensions,
                  bytes));
    }
    requireShape(file, count, dimensions);
    return new float[(int) count][(int) dimensions];
  }

  static void requireShape(Path file, long count, long dimensions) {
    if (count < 1 || count > Integer.MAX_VALUE - 8) {
      throw bad(file, count == 0 ? "it holds no vectors" : "the header claims " + count + " rows");
    }
    if (dimensions < 1 || dimensions > MAX_DIMENSIONS) {
      throw bad(
          file, "dimensions must be from 1 to %d, got %d".formatted(MAX_DIMENSIONS, dimensions));
    }
    long needed = count * dimensions * Float.BYTES;
    if (needed > Runtime.getRuntime().maxMemory()) {
      throw bad(
          file,
          "its vectors need %,d MB, more than the heap; raise it with CATAPULT_JAVA_OPTS=-Xmx..."
              .formatted(needed >> 20));
    }
  }

  static float[][] requireFinite(Path file, float[][] rows) {
    for (int row = 0; row < rows.length; row++) {
      for (int column = 0; column < rows[row].length; column++) {
        if (!Float.isFinite(rows[row][column])) {
          throw bad(
              file,
              "row %d, column %d (counting from 0) is %s; every value must be a finite float32"
                  .formatted(row, column, rows[row][column]));
        }
      }
    }
    return rows;
  }

  public static void writeFbin(Path file, float[][] rows) throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      ByteBuffer header = ByteBuffer.allocate(8).order(ByteOrder.LITTLE_ENDIAN);
      out.write(header.putInt(rows.length).putInt(rows[0].length).array());
      ByteBuffer buffer = ByteBuffer.allocate(4 * rows[0].length).order(ByteOrder.LITTLE_ENDIAN);
      for (float[] row : rows) {
        buffer.asFloatBuffer().put(row);
        out.write(buffer.array());
      }
    }
  }
}
