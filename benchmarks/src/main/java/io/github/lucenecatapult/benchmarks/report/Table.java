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

  /** The rows unrounded, by heading. */
  final List<Map<String, Object>> rows = new ArrayList<>();

  /** By heading, how a column's numbers are shown. Text has no format. It is not in the JSON. */
  private final transient Map<String, String> formats = new LinkedHashMap<>();

  public Table(String title, String note) {
    this.title = title;
    this.note = note;
  }

  /** Starts a row with its first cell. Every row must get the same columns. */
  public Table row(String heading, Object value) {
    rows.add(new LinkedHashMap<>());
    return cell(heading, value);
  }

  public Table cell(String heading, Object text) {
    return cell(heading, "", text);
  }

  public Table cell(String heading, String format, Object value) {
    formats.put(heading, format);
    rows.getLast().put(heading, plain(value));
    return this;
  }

  private static Object plain(Object value) {
    if (value instanceof Optional<?> optional) {
      return optional.isPresent() ? plain(optional.get()) : NOT_REACHED;
    }
    return value instanceof Double number && !Double.isFinite(number) ? "" : value;
  }

  List<String> headings() {
    return List.copyOf(formats.keySet());
  }

  boolean isNumeric(int column) {
    return !List.copyOf(formats.values()).get(column).isEmpty();
  }

  /** The rows as they are shown. */
  List<List<String>> cells() {
    return rows.stream().map(row -> row.entrySet().stream().map(this::format).toList()).toList();
  }

  private String format(Map.Entry<String, Object> cell) {
    String format = formats.getOrDefault(cell.getKey(), "");
    return cell.getValue() instanceof Number number && !format.isEmpty()
        ? String.format(Locale.ROOT, format, number.doubleValue())
        : cell.getValue().toString();
  }

  /** Markdown, padded so that it reads well on a terminal too. */
  public String markdown() {
    List<List<String>> lines = new ArrayList<>(List.of(headings()));
    cells().forEach(row -> lines.add(row.stream().map(cell -> cell.replace("|", "\\|")).toList()));
    int[] widths = new int[formats.size()];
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
        text.append(("| %" + (isNumeric(i) ? "" : "-") + widths[i] + "s ").formatted(line.get(i)));
      }
      text.append("|\n");
    }
    return text.toString();
  }
}
