package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Collects the vectors of one input with their tags, and holds each against the first and against
 * the limits.
 */
final class Rows {
  static final int MAX_DIMENSIONS = 16_000;

  /** The rest of the heap is for building indexes. */
  private static final double HEAP_SHARE = 0.6;

  private static final int ROW_OVERHEAD_BYTES = 24;
  private static final int MAX_NOTES = 10;
  private static final int MAX_NAME_CHARS = 60;

  /** Where each row of a text stands, and what the user must be told about some. */
  final List<String> places = new ArrayList<>();

  final List<String> notes = new ArrayList<>();
  private final Source source;
  private final Map<Tag, List<String>> tags = new EnumMap<>(Tag.class);
  private List<float[]> rows = new ArrayList<>();

  Rows(Source source) {
    this.source = source;
  }

  boolean isFull() {
    return rows.size() >= source.limit();
  }

  int size() {
    return rows.size();
  }

  /** Refuses what a header announces, if it cannot be held. Returns how many rows to read. */
  int expect(long count, long dimensions) {
    if (count < 1) {
      throw bad(count == 0 ? "it holds no vectors" : "the header claims " + count + " rows");
    }
    if (dimensions < 1 || dimensions > MAX_DIMENSIONS) {
      throw bad("dimensions must be from 1 to %d, got %d".formatted(MAX_DIMENSIONS, dimensions));
    }
    long fitting =
        (long) (HEAP_SHARE * (double) Runtime.getRuntime().maxMemory())
            / (dimensions * Float.BYTES + ROW_OVERHEAD_BYTES);
    if (Math.min(count, source.limit()) > fitting) {
      throw bad(
          "the heap has room for %,d of its vectors. Use --docs %d, or raise the heap with CATAPULT_JAVA_OPTS=-Xmx..."
              .formatted(fitting, fitting));
    }
    return (int) Math.min(count, source.limit());
  }

  /** Adds a row of a binary file. */
  void add(float[] vector) {
    add(vector, () -> "row " + rows.size());
  }

  /**
   * Adds a row of a text.
   *
   * @param place where it stands, as in "line 7"
   */
  void add(List<String> numbers, String place) {
    try {
      add(Cells.numbers(numbers), () -> place);
      places.add(place);
    } catch (NumberFormatException e) {
      throw source.bad(place + ": " + e.getMessage(), e);
    }
  }

  private void add(float[] vector, Supplier<String> place) {
    if (!rows.isEmpty() && vector.length != rows.getFirst().length) {
      throw bad(
          "%s has %d dimensions, but the first vector has %d"
              .formatted(place.get(), vector.length, rows.getFirst().length));
    }
    expect(rows.size() + 1L, vector.length);
    for (int column = 0; column < vector.length; column++) {
      if (!Float.isFinite(vector[column])) {
        throw bad(
            "%s, column %d of the vector (counting from 0) is %s; every value must be a finite float32"
                .formatted(place.get(), column, vector[column]));
      }
    }
    rows.add(vector);
  }

  /** Gives a tag to the rows from this one on that lack it. Earlier ones stay without. */
  void tag(int from, Tag tag, String value) {
    String tidy =
        TextFiles.tidy(
            tag == Tag.NAME ? value.substring(0, Math.min(value.length(), MAX_NAME_CHARS)) : value);
    List<String> values = tags.computeIfAbsent(tag, _ -> new ArrayList<>());
    while (values.size() < rows.size()) {
      values.add(values.size() < from ? "" : tidy);
    }
  }

  /** One for each row, and empty for a row without. */
  List<String> tags(Tag tag) {
    tag(rows.size(), tag, "");
    return tags.getOrDefault(tag, List.of());
  }

  /** Ends the rows of a text: takes out those that {@link OddRows} finds, and prints the notes. */
  Rows withoutOdd(boolean isSheet) {
    BitSet odd = new OddRows(this, isSheet).find();
    rows = without(odd, rows);
    tags.replaceAll((_, values) -> without(odd, values));
    notes.stream().limit(MAX_NOTES).forEach(note -> Progress.note(source.path() + ": " + note));
    if (notes.size() > MAX_NOTES) {
      Progress.note(
          "%s: and %,d more such rows; %,d vectors are read"
              .formatted(source.path(), notes.size() - MAX_NOTES, rows.size()));
    }
    return this;
  }

  private static <T> List<T> without(BitSet rows, List<T> all) {
    return IntStream.range(0, all.size())
        .filter(row -> !rows.get(row))
        .mapToObj(all::get)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  float[][] toArray() {
    if (rows.isEmpty()) {
      throw bad("it holds no vectors");
    }
    return rows.toArray(float[][]::new);
  }

  BadInputException bad(String cause) {
    return source.bad(cause);
  }
}
