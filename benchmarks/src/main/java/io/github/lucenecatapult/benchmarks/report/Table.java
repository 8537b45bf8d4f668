package io.github.lucenecatapult.benchmarks.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Rows of values. An empty {@link Optional} stands for a target that was not reached. */
public final class Table {
  private static final String NOT_REACHED = "not reached";

  final String title;
  final String note;
  final List<String> headings = new ArrayList<>();
  private final List<String> formats = new ArrayList<>();
  private final List<List<Object>> rows = new ArrayList<>();

  /**
   * A column is a heading; for numbers, a bar and their format follow, as in {@code Recall|%.3f}.
   */
  Table(String title, String note, String... columns) {
    this.title = title;
    this.note = note;
    for (String column : columns) {
      String[] parts = column.split("\\|", 2);
      headings.add(parts[0]);
      formats.add(parts.length > 1 ? parts[1] : "");
    }
  }

  public void row(Object... values) {
    if (values.length != headings.size()) {
      throw new IllegalArgumentException(values.length + " values for the columns " + headings);
    }
    rows.add(List.of(values));
  }

  boolean isNumeric(int column) {
    return !formats.get(column).isEmpty();
  }

  /** The rows as they are shown. */
  List<List<String>> cells() {
    return rows.stream()
        .map(
            row ->
                IntStream.range(0, row.size()).mapToObj(i -> format(i, plain(row.get(i)))).toList())
        .toList();
  }

  /** The rows unrounded, by heading. */
  List<Map<String, Object>> records() {
    List<Map<String, Object>> records = new ArrayList<>();
    for (List<Object> row : rows) {
      Map<String, Object> record = new LinkedHashMap<>();
      for (int i = 0; i < row.size(); i++) {
        record.put(headings.get(i), plain(row.get(i)));
      }
      records.add(record);
    }
    return records;
  }

  private static Object plain(Object value) {
    if (value instanceof Optional<?> optional) {
      return optional.isPresent() ? plain(optional.get()) : NOT_REACHED;
    }
    return value instanceof Double number && !Double.isFinite(number) ? "" : value;
  }

  private String format(int column, Object value) {
    return value instanceof Number number && isNumeric(column)
        ? String.format(Locale.ROOT, formats.get(column), number.doubleValue())
        : value.toString();
  }

  /** Markdown, padded so that it reads well on a terminal too. */
  public String markdown() {
    List<List<String>> lines = new ArrayList<>(List.of(headings));
    cells().forEach(row -> lines.add(row.stream().map(cell -> cell.replace("|", "\\|")).toList()));
    int[] widths = new int[headings.size()];
    Arrays.setAll(
        widths, i -> lines.stream().mapToInt(line -> line.get(i).length()).reduce(3, Math::max));
    lines.add(
        1,
        IntStream.range(0, widths.length)
            .mapToObj(i -> "-".repeat(widths[i] - 1) + (isNumeric(i) ? ":" : "-"))
            .toList());
    StringBuilder text = new StringBuilder();
    for (List<String> line : lines) {
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - line.get(i).length());
        text.append("| ")
            .append(isNumeric(i) ? padding + line.get(i) : line.get(i) + padding)
            .append(' ');
      }
      text.append("|\n");
    }
    return text.toString();
  }
}
