package io.github.lucenecatapult.benchmarks.report;

import java.awt.Color;
import java.awt.Font;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.HeatMapChart;
import org.knowm.xchart.VectorGraphicsEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.Styler;

/** Draws a chart as SVG. */
final class ChartPainter {
  private static final int WIDTH = 720;
  private static final int HEIGHT = 420;

  /** Over a smaller ratio, a logarithmic axis has next to no round numbers to show. */
  private static final double MIN_LOG_SPAN = 4;

  private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  private static final Color[] COLORS =
      IntStream.of(
              0x4E79A7, 0xF28E2B, 0x59A14F, 0xE15759, 0xB07AA1, 0x76B7B2, 0x9C755F, 0xD4B120,
              0xFF9DA7, 0x79706E, 0x17306B, 0x000000)
          .mapToObj(Color::new)
          .toArray(Color[]::new);

  private ChartPainter() {}

  static byte[] svg(Chart chart) throws IOException {
    var drawn =
        switch (chart.style) {
          case LINES, LOG_LINES -> lines(chart);
          case BARS -> bars(chart);
          case HEAT_MAP -> heatMap(chart);
        };
    drawn.setXAxisTitle(chart.xTitle);
    drawn.setYAxisTitle(chart.yTitle);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    VectorGraphicsEncoder.saveVectorGraphic(
        drawn, out, VectorGraphicsEncoder.VectorGraphicsFormat.SVG);
    return out.toByteArray();
  }

  private static XYChart lines(Chart chart) {
    XYChart drawn = new XYChart(WIDTH, HEIGHT);
    style(drawn.getStyler());
    drawn.getStyler().setMarkerSize(6);
    drawn.getStyler().setXAxisDecimalPattern("#,##0.###");
    if (chart.style == Chart.Style.LOG_LINES && span(chart) >= MIN_LOG_SPAN) {
      drawn.getStyler().setYAxisLogarithmic(true).setYAxisLogarithmicDecadeOnly(false);
    } else {
      drawn.getStyler().setYAxisMin(0.0);
    }
    chart.series.forEach(
        (name, dots) ->
            drawn.addSeries(
                name,
                dots.stream().map(Chart.Dot::x).toList(),
                dots.stream().map(Chart.Dot::y).toList()));
    return drawn;
  }

  private static double span(Chart chart) {
    DoubleSummaryStatistics values =
        chart.series.values().stream()
            .flatMap(List::stream)
            .mapToDouble(Chart.Dot::y)
            .summaryStatistics();
    return values.getMax() / values.getMin();
  }

  private static CategoryChart bars(Chart chart) {
    CategoryChart drawn = new CategoryChart(WIDTH, HEIGHT);
    style(drawn.getStyler());
    drawn.getStyler().setXAxisLabelRotation(30).setYAxisMin(0.0);
    drawn.getStyler().setXAxisLabelAlignmentVertical(AxesChartStyler.TextAlignment.Right);
    drawn.getStyler().setLegendVisible(chart.series.size() > 1);
    chart.series.forEach(
        (name, dots) ->
            drawn.addSeries(
                name,
                dots.stream().map(Chart.Dot::x).toList(),
                dots.stream().map(Chart.Dot::y).toList()));
    return drawn;
  }

  private static HeatMapChart heatMap(Chart chart) {
    HeatMapChart drawn = new HeatMapChart(WIDTH, HEIGHT, Styler.ChartTheme.XChart);
    style(drawn.getStyler());
    drawn.getStyler().setAxisTicksVisible(true).setAxisTitlesVisible(true).setPlotContentSize(1);
    drawn
        .getStyler()
        .setValueFont(FONT)
        .setValueFontColor(Color.BLACK)
        .setShowValue(true)
        .setHeatMapValueDecimalPattern("#,##0");
    drawn.getStyler().setRangeColors(new Color[] {Color.WHITE, COLORS[1]}).setLegendVisible(false);
    List<List<Chart.Dot>> rows = List.copyOf(chart.series.values());
    List<Number[]> cells = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      for (int column = 0; column < rows.get(row).size(); column++) {
        cells.add(new Number[] {column, row, rows.get(row).get(column).y()});
      }
    }
    drawn.addSeries(
        chart.title,
        rows.getFirst().stream().map(Chart.Dot::x).toList(),
        List.copyOf(chart.series.keySet()),
        cells);
    return drawn;
  }

  private static void style(AxesChartStyler styler) {
    styler.setLocale(Locale.ROOT).setYAxisDecimalPattern("#,##0.##");
    styler
        .setAxisTitleFont(FONT)
        .setAxisTickLabelsFont(FONT)
        .setPlotGridLinesColor(new Color(0xE4E4E4));
    styler.setChartBackgroundColor(Color.WHITE).setChartTitleVisible(false).setSeriesColors(COLORS);
    styler
        .setLegendPosition(Styler.LegendPosition.OutsideE)
        .setLegendFont(FONT)
        .setLegendBorderColor(Color.WHITE);
  }
}
