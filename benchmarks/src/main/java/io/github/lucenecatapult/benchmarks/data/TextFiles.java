package io.github.lucenecatapult.benchmarks.data;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Reads one text a line, however it was saved. It never guesses a code page. */
final class TextFiles {
  private static final Charset[] MARKED = {
    StandardCharsets.UTF_8,
    StandardCharsets.UTF_32LE, // Before UTF-16LE, whose mark begins this one's.
    StandardCharsets.UTF_32BE,
    StandardCharsets.UTF_16LE,
    StandardCharsets.UTF_16BE
  };
  private static final Pattern INVISIBLE = Pattern.compile("[\\uFEFF\\u200B\\x1A]");
  private static final Pattern SPACES = Pattern.compile("(?U)\\s+");
  private static final Pattern CONTROL = Pattern.compile("[\\x00-\\x08]");

  private TextFiles() {}

  /**
   * The lines that are not blank, with their spaces tidied.
   *
   * @param encoding applies unless the file has a byte-order mark
   */
  static List<String> read(Path file, Charset encoding) throws IOException {
    VectorFiles.requireFile(file);
    if (Files.size(file) > Integer.MAX_VALUE / 2) {
      throw VectorFiles.bad(file, "too large for text (1 GiB); give vectors instead");
    }
    String text = decode(file, Files.readAllBytes(file), encoding);
    List<String> lines =
        Normalizer.normalize(INVISIBLE.matcher(text).replaceAll(""), Normalizer.Form.NFC)
            .lines()
            .map(line -> SPACES.matcher(line).replaceAll(" ").strip())
            .filter(line -> !line.isEmpty())
            .toList();
    if (lines.isEmpty()) {
      throw VectorFiles.bad(file, "it holds no text");
    }
    return lines;
  }

  private static String decode(Path file, byte[] bytes, Charset fallback) {
    Charset charset =
        Arrays.stream(MARKED).filter(c -> hasMark(bytes, c)).findFirst().orElse(fallback);
    CharsetDecoder decoder = charset.newDecoder();
    CharBuffer chars =
        CharBuffer.allocate((int) (bytes.length * (double) decoder.maxCharsPerByte()) + 1);
    CoderResult result = decoder.decode(ByteBuffer.wrap(bytes), chars, true);
    String text = chars.flip().toString();
    if (CONTROL.matcher(text).find()) {
      throw VectorFiles.bad(
          file,
          "it holds binary data. Vectors must be in .npy, .fvecs, .fbin or .hdf5; for UTF-16 text"
              + " without a byte-order mark, add --encoding UTF-16LE or UTF-16BE");
    }
    if (result.isError()) {
      throw VectorFiles.bad(
          file,
          "line %d is not valid %s. Save it as UTF-8, or name its code page, as in --encoding windows-1252"
              .formatted((text + ".").lines().count(), charset));
    }
    return text;
  }

  private static boolean hasMark(byte[] bytes, Charset charset) {
    byte[] mark = "\uFEFF".getBytes(charset);
    return Arrays.equals(bytes, 0, Math.min(bytes.length, mark.length), mark, 0, mark.length);
  }
}
