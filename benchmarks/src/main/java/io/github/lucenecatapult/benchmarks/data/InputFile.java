package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.io.IOException;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A file of documents or queries, read and checked but not yet embedded, which can take long. */
final class InputFile {
  private static final Set<String> TABLES = Set.of("csv", "tsv", "vec");
  private static final Set<String> JSON = Set.of("json", "jsonl", "ndjson");

  /** An object with a key, or an array of arrays or objects. Other lists are rows of a table. */
  private static final Pattern JSON_START =
      Pattern.compile("\\s*(\\{\\s*[\"']|\\[\\s*\\{|\\[\\s*\\[[^\\]]*]\\s*,)");

  private static final int JSON_START_CHARS = 1 << 19;

  /** No sentence has so many fractions in a row. */
  private static final Pattern VECTOR =
      Pattern.compile("(?:[.,]\\d{3,}+(?:[eE][-+]?\\d+)?[\\s,;|\"]++[-+]?\\d*+){2}[.,]\\d{3}");

  private final Source source;
  private final List<String> texts;
  private final Rows read;
  private float @Nullable [][] vectors;

  /** Documents that have been read already. */
  InputFile(Source source, Rows read) {
    this.source = source;
    this.texts = List.of();
    this.read = read;
    vectors = read.toArray();
  }

  /**
   * @param isText whether the user has said that its lines are to be embedded
   */
  InputFile(Source source, boolean isText) throws IOException {
    this.source = source;
    Optional<Rows> found = isText ? Optional.empty() : readVectors(source);
    read = found.orElseGet(() -> new Rows(source));
    vectors = found.map(Rows::toArray).orElse(null);
    texts = vectors == null ? TextFiles.read(source) : List.of();
    for (int i = 0; i < texts.size() && !isText; i++) {
      if (VECTOR.matcher(texts.get(i)).find()) {
        throw source.bad(
            "text %d ('%.40s') holds a vector, and others do not. If all are vectors, say where with %s. %s"
                .formatted(i + 1, texts.get(i), source.columnFlag(), textHint(source)));
      }
    }
  }

  /** Empty only if nothing in its name or its first rows speaks against plain sentences. */
  private static Optional<Rows> readVectors(Source source) throws IOException {
    Optional<Rows> binary = VectorFiles.read(source);
    if (binary.isPresent()) {
      return binary;
    }
    if (JSON.contains(source.extension()) || TextInput.read(source, InputFile::startsAsJson)) {
      return Optional.of(JsonFiles.read(source));
    }
    TableFiles table = TableFiles.of(source);
    return TABLES.contains(source.extension()) || source.column() != null || table.isMostlyNumbers()
        ? Optional.of(table.read())
        : Optional.empty();
  }

  private static boolean startsAsJson(TextInput in) throws IOException {
    CharBuffer start = CharBuffer.allocate(JSON_START_CHARS);
    Matcher matcher = JSON_START.matcher("");
    while (start.hasRemaining() && in.read(start) > 0) {
      if (matcher.reset(start.duplicate().flip()).lookingAt() || !matcher.hitEnd()) {
        break;
      }
    }
    return matcher.lookingAt();
  }

  static String textHint(Source source) {
    return "To embed each line as it is, add --text " + source.path();
  }

  Path path() {
    return source.path();
  }

  String name() {
    return String.valueOf(path().getFileName());
  }

  boolean isText() {
    return !texts.isEmpty();
  }

  int rows() {
    return vectors == null ? texts.size() : vectors.length;
  }

  /**
   * A tag for each row: from a file of them, or else from the column that was asked for, or none.
   */
  List<String> tags(Tag tag, @Nullable Path file) throws IOException {
    if (file != null) {
      List<String> lines =
          TextFiles.read(new Source(file, source.encoding(), null, source.limit()));
      if (lines.size() != rows()) {
        String what = tag == Tag.PARENT ? "parents" : "labels";
        throw new BadInputException(
            "%s has %,d %s, but %s has %,d rows (blank lines do not count)"
                .formatted(file, lines.size(), what, path(), rows()));
      }
      return lines;
    }
    if (!source.tags().containsKey(tag)) {
      return List.of();
    }
    if (read.tags(tag).stream().allMatch(String::isEmpty)) {
      throw source.bad(source.lacks(tag));
    }
    return read.tags(tag);
  }

  /** What the user was told about rows that are not like the others. */
  List<String> notes() {
    return read.notes;
  }

  int dimensions(Model model) {
    return vectors == null ? model.dimensions() : vectors[0].length;
  }

  float[][] vectors(Embedder embedder) throws IOException {
    if (vectors == null) {
      vectors = source.isQueries() ? embedder.queries(texts) : embedder.documents(texts);
    }
    return vectors;
  }
}
