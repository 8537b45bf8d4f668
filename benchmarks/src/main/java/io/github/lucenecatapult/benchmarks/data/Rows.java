package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Collects the vectors of one input, and holds each against the first and against the limits. */
final class Rows {
  static final int MAX_DIMENSIONS = 16_000;

  /** The rest of the heap is for building indexes. */
  private static final double HEAP_SHARE = 0.6;

  private static final int ROW_OVERHEAD_BYTES = 24;

  private final Path path;
  private final int limit;
  private final List<float[]> rows = new ArrayList<>();

  Rows(Path path, int limit) {
    this.path = path;
    this.limit = limit;
  }

  Rows(Source source) {
    this(source.path(), source.limit());
  }

  boolean isFull() {
    return rows.size() >= limit;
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
    if (Math.min(count, limit) > fitting) {
      throw bad(
          "the heap has room for %,d of its vectors. Use --docs %d, or raise the heap with CATAPULT_JAVA_OPTS=-Xmx..."
              .formatted(fitting, fitting));
    }
    return (int) Math.min(count, limit);
  }

  /** Adds a row of a binary file. */
  void add(float[] vector) {
    add(vector, () -> "row " + rows.size());
  }

  /**
   * @param place where it stands, as in "line 7"
   */
  void add(float[] vector, Supplier<String> place) {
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

  float[][] toArray() {
    if (rows.isEmpty()) {
      throw bad("it holds no vectors");
    }
    return rows.toArray(float[][]::new);
  }

  private BadInputException bad(String cause) {
    return Source.bad(path, cause);
  }
}
