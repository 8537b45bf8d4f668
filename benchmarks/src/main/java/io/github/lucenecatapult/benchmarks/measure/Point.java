package io.github.lucenecatapult.benchmarks.measure;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * What one engine did at one width. Times are microseconds, and counts are means for a query.
 *
 * @param background the time of audits, links and other upkeep meanwhile, for each query
 */
public record Point(
    double width,
    double recall,
    double mean,
    double p50,
    double p99,
    double scored,
    double expanded,
    double catapultShare,
    double background) {

  /** A query's own time and its share of the background's. */
  public double processor() {
    return mean + background;
  }

  public double queriesPerSecond() {
    return 1e6 / mean;
  }

  /** The median of each figure over repeated measurements. */
  public static Point median(List<Point> rounds) {
    return combine(figure -> median(rounds.stream().mapToDouble(figure).toArray()));
  }

  public static Point average(List<Point> runs) {
    return combine(figure -> runs.stream().mapToDouble(figure).average().orElseThrow());
  }

  public static double median(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /**
   * The figures at exactly this recall, on the line between the narrowest point that reaches it and
   * the one before. A curve that starts above it gives its first point, since nothing is
   * extrapolated, and one that never reaches it gives nothing.
   */
  public static Optional<Point> atRecall(List<Point> curve, double target) {
    List<Point> points = curve.stream().sorted(Comparator.comparingDouble(Point::width)).toList();
    for (int i = 0; i < points.size(); i++) {
      Point high = points.get(i);
      if (high.recall >= target) {
        if (i == 0) {
          return Optional.of(high);
        }
        Point low = points.get(i - 1);
        double share = (target - low.recall) / (high.recall - low.recall);
        return Optional.of(
            combine(
                figure ->
                    (1 - share) * figure.applyAsDouble(low) + share * figure.applyAsDouble(high)));
      }
    }
    return Optional.empty();
  }

  private static Point combine(ToDoubleFunction<ToDoubleFunction<Point>> rule) {
    return new Point(
        rule.applyAsDouble(Point::width),
        rule.applyAsDouble(Point::recall),
        rule.applyAsDouble(Point::mean),
        rule.applyAsDouble(Point::p50),
        rule.applyAsDouble(Point::p99),
        rule.applyAsDouble(Point::scored),
        rule.applyAsDouble(Point::expanded),
        rule.applyAsDouble(Point::catapultShare),
        rule.applyAsDouble(Point::background));
  }

  public static double p99(double[] values) {
    return Arrays.stream(values).sorted().toArray()[(int) Math.ceil(0.99 * values.length) - 1];
  }
}
