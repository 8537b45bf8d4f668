package io.github.lucenecatapult.benchmarks.data;

import java.io.BufferedReader;
import java.io.IOException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Reads one text a line. */
final class TextFiles {
  private static final Pattern SPACES = Pattern.compile("(?U)\\s+");

  /** The share of the heap that the characters of one file may take. */
  private static final int HEAP_FRACTION = 8;

  private static final int LINE_OVERHEAD_BYTES = 48;

  private TextFiles() {}

  /** The lines that are not blank, with their spaces tidied. */
  static List<String> read(Source source) throws IOException {
    List<String> lines = TextInput.read(source, in -> lines(source, in));
    if (lines.isEmpty()) {
      throw source.bad("it holds no text");
    }
    return lines;
  }

  static String tidy(String text) {
    return SPACES.matcher(Normalizer.normalize(text, Normalizer.Form.NFC)).replaceAll(" ").strip();
  }

  private static List<String> lines(Source source, TextInput in) throws IOException {
    List<String> lines = new ArrayList<>();
    BufferedReader reader = new BufferedReader(in);
    long room = Runtime.getRuntime().maxMemory() / HEAP_FRACTION;
    long number = 0;
    for (String line; lines.size() < source.limit() && (line = reader.readLine()) != null; ) {
      in.endRecord(++number + 1);
      room -= line.length() + LINE_OVERHEAD_BYTES;
      if (room < 0) {
        throw source.bad(
            "the heap has room for %,d of its lines. Use --docs N, or raise the heap with CATAPULT_JAVA_OPTS=-Xmx..."
                .formatted(lines.size()));
      }
      String tidy = tidy(line);
      if (!tidy.isEmpty()) {
        lines.add(tidy);
      }
    }
    return lines;
  }
}
