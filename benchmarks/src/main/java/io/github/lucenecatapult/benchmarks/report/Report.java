package io.github.lucenecatapult.benchmarks.report;

import com.google.errorprone.annotations.FormatMethod;
import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What one run found: its answer in sentences, then tables, plots, and how it was run. */
public final class Report {
  final String title;
  final List<String> summary = new ArrayList<>();
  private final Map<String, Table> tables = new LinkedHashMap<>();
  private final List<Chart> charts = new ArrayList<>();

  /** The figures to decide by, which come before all else. */
  public final Table answer = new Table("", "");

  /** Lines to paste into an application. */
  public String code = "";

  final Map<String, String> setup = new LinkedHashMap<>();

  public Report(String title) {
    this.title = title;
  }

  @FormatMethod
  public void say(String format, Object... values) {
    summary.add(String.format(Locale.ROOT, format, values));
  }

  public void fact(String name, String value) {
    setup.put(name, value);
  }

  /** The table of this title, which is added if the report lacks it. */
  public Table table(String title, String note) {
    return tables.computeIfAbsent(title, _ -> new Table(title, note));
  }

  public Chart chart(String title, String xTitle, String yTitle) {
    Chart chart = new Chart(title, xTitle, yTitle);
    charts.add(chart);
    return chart;
  }

  /** The tables that got any rows. */
  List<Table> tables() {
    return tables.values().stream().filter(table -> !table.rows.isEmpty()).toList();
  }

  public String markdown() {
    StringBuilder text = new StringBuilder("# " + title + "\n\n");
    if (!answer.rows.isEmpty()) {
      text.append(answer.markdown()).append('\n');
    }
    summary.forEach(line -> text.append("- ").append(line).append('\n'));
    if (!code.isEmpty()) {
      text.append("\n```java\n").append(code).append("```\n");
    }
    for (Table table : tables()) {
      text.append("\n## ").append(table.title).append("\n\n").append(table.note).append("\n\n");
      text.append(table.markdown());
    }
    text.append("\n## Setup\n\n");
    setup.forEach(
        (name, value) -> text.append("- ").append(name).append(": ").append(value).append('\n'));
    return text.toString();
  }

  /** Writes results.json and index.html, and each plot again as an SVG file. */
  public void write(Path folder) throws IOException {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("title", title);
    json.put("answer", answer.rows);
    json.put("summary", summary);
    json.put("setup", setup);
    json.put("tables", tables());
    json.put("charts", charts);
    Files.writeString(
        folder.resolve("results.json"),
        new GsonBuilder().setPrettyPrinting().disableHtmlEscaping().create().toJson(json) + "\n");
    Files.writeString(folder.resolve("index.html"), HtmlPage.render(this, plots(folder)));
  }

  private Map<Chart, byte[]> plots(Path folder) throws IOException {
    Map<Chart, byte[]> plots = new LinkedHashMap<>();
    try {
      for (Chart chart : charts) {
        if (!chart.series.isEmpty()) {
          byte[] svg = chart.svg();
          plots.put(chart, svg);
          Files.write(folder.resolve("plot-" + plots.size() + ".svg"), svg);
        }
      }
    } catch (LinkageError | InternalError e) {
      // A server may lack what Java needs to measure text, which must not cost a long run's tables.
      fact(
          "Plots",
          "left out, since Java finds no fonts; install fontconfig and one font (" + e + ")");
    }
    return plots;
  }
}
