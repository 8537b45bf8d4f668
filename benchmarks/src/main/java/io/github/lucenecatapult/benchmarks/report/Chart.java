package io.github.lucenecatapult.benchmarks.report;

import java.awt.Color;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.knowm.xchart.VectorGraphicsEncoder;
import org.knowm.xchart.XYChart;

/** A plot of lines through points. */
public final class Chart {
  record Line(List<Double> x, List<Double> y) {}

  final String title;
  private final String xTitle;
  private final String yTitle;
  final Map<String, Line> series = new LinkedHashMap<>();

  Chart(String title, String xTitle, String yTitle) {
    this.title = title;
    this.xTitle = xTitle;
    this.yTitle = yTitle;
  }

  public void point(String name, double x, double y) {
    if (Double.isFinite(y)) {
      Line line = series.computeIfAbsent(name, _ -> new Line(new ArrayList<>(), new ArrayList<>()));
      line.x.add(x);
      line.y.add(y);
    }
  }

  byte[] svg() throws IOException {
    XYChart drawn = new XYChart(720, 420);
    drawn.setXAxisTitle(xTitle);
    drawn.setYAxisTitle(yTitle);
    drawn.getStyler().setYAxisMin(0.0).setLocale(Locale.ROOT).setDecimalPattern("#,##0.###");
    drawn.getStyler().setChartBackgroundColor(Color.WHITE);
    series.forEach((name, line) -> drawn.addSeries(name, line.x, line.y));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    VectorGraphicsEncoder.saveVectorGraphic(
        drawn, out, VectorGraphicsEncoder.VectorGraphicsFormat.SVG);
    return out.toByteArray();
  }
}
