package io.github.lucenecatapult.benchmarks.report;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A plot: lines through points, groups of bars, or a heat map. */
public final class Chart {
  /** How it is drawn. */
  public enum Style {
    LINES,
    LOG_LINES,
    BARS,
    HEAT_MAP
  }

  /** For bars, {@code x} is the name of a group. */
  record Dot(Object x, double y) {}

  final Style style;
  final String title;
  final String xTitle;
  final String yTitle;
  final Map<String, List<Dot>> series = new LinkedHashMap<>();

  Chart(Style style, String title, String xTitle, String yTitle) {
    this.style = style;
    this.title = title;
    this.xTitle = xTitle;
    this.yTitle = yTitle;
  }

  public void point(String line, double x, double y) {
    add(line, new Dot(x, y));
  }

  /** Adds a bar, or the cell of a heat map in row {@code kind} and column {@code group}. */
  public void bar(String kind, String group, double y) {
    add(kind, new Dot(group, y));
  }

  private void add(String name, Dot dot) {
    if (Double.isFinite(dot.y) && (style != Style.LOG_LINES || dot.y > 0)) {
      series.computeIfAbsent(name, _ -> new ArrayList<>()).add(dot);
    }
  }
}
