package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Comparison.Result;
import io.github.lucenecatapult.benchmarks.measure.Locality;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Chart;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import java.util.Map;
import java.util.Optional;

/** Turns comparisons into sentences, tables and plots. */
final class SweepReport {
  private static final double LITTLE_LOCALITY = 0.3;
  private static final double OVERSHOOT = 0.005;
  private static final double NOISY_SPREAD = 1.5;

  private final Report report;
  private final int k;
  private final boolean hasSpread;
  private final Answer answer;
  private final Table results;
  private final Table defaults;
  private final Table locality;
  private final Table costs;

  SweepReport(Report report, int k, int rounds) {
    this.report = report;
    this.k = k;
    hasSpread = rounds > 1;
    answer = new Answer(report, k);
    results =
        report.table(
            "At equal recall@" + k,
            "One thread. Times are microseconds, the median of the rounds (%d), interpolated between the two beam widths around the target. A recall above the target means that the narrowest beam is already there. Spread is the slowest round over the fastest. Processor time adds the background work, such as audits and links, to the mean."
                .formatted(rounds),
            "Workload",
            "Engine",
            "Speed-up|%.2fx",
            "Recall|%.3f",
            "Width|%.0f",
            "Queries/s|%,.0f",
            "Mean|%,.1f",
            "Processor|%,.1f",
            "p50|%,.0f",
            "p99|%,.0f",
            "Vectors scored|%,.0f",
            "Spread|%.2f");
    defaults =
        report.table(
            "At default settings",
            "A query that names only k. Times are microseconds.",
            "Workload",
            "Engine",
            "Recall|%.3f",
            "Mean|%,.1f",
            "Processor|%,.1f",
            "p99|%,.0f",
            "Vectors scored|%,.0f");
    locality =
        report.table(
            "Locality of the queries",
            "Shared answers: how many of a query's true k best are also among those of the nearest query in the learning part.",
            "Workload",
            "Learned from|%,.0f",
            "Measured|%,.0f",
            "Exact repeats|%.1f%%",
            "Shared answers|%.1f%%");
    costs =
        report.table(
            "Indexes",
            "Measured when each was built for the cache, so perhaps in an earlier run; bench build times them side by side. JVector builds on all cores, the others on one.",
            "Index",
            "Segments|%.0f",
            "Seconds|%.1f",
            "CPU seconds|%.1f",
            "MB|%,.1f",
            "MB in memory|%,.1f");
  }

  void add(String name, Comparison comparison, double asked) {
    for (Result result : comparison.results()) {
      Optional<Point> point = result.atTarget();
      Point widest = result.curve().getLast();
      results.row(
          name,
          result.engine(),
          comparison.speedUp(result),
          point.orElse(widest).recall(),
          point.orElse(widest).width(),
          point.map(Point::queriesPerSecond),
          point.map(Point::mean),
          point.map(Point::processor),
          point.map(Point::p50),
          point.map(Point::p99),
          point.map(Point::scored),
          hasSpread ? result.spread() : Double.NaN);
      result
          .atDefault()
          .ifPresent(
              p ->
                  defaults.row(
                      name,
                      result.engine(),
                      p.recall(),
                      p.mean(),
                      p.processor(),
                      p.p99(),
                      p.scored()));
    }
    if (comparison.target() < asked) {
      report.say(
          "%s: %s cannot reach recall %s, so the comparison is at %s.",
          name, comparison.results().getFirst().engine(), asked, comparison.target());
    }
    answer.addSpeed(name, comparison);
    caveats(name, comparison);
    plot(name, comparison);
  }

  private void caveats(String name, Comparison comparison) {
    Result baseline = comparison.baseline();
    baseline
        .atTarget()
        .filter(point -> point.recall() > comparison.target() + OVERSHOOT)
        .ifPresent(
            point ->
                report.say(
                    "%s: %s cannot be made narrower than recall %.3f, and is timed there.",
                    name, baseline.engine(), point.recall()));
    double spread = comparison.results().stream().mapToDouble(Result::spread).max().orElseThrow();
    if (spread > NOISY_SPREAD) {
      report.say(
          "%s: rounds differed by up to %.1fx. For firmer times use an idle machine, or raise --rounds and --measure.",
          name, spread);
    }
  }

  private void plot(String name, Comparison comparison) {
    Chart speed =
        report.chart(
            Chart.Style.LOG_LINES, "Throughput: " + name, "recall@" + k, "queries a second");
    Chart latency =
        report.chart(
            Chart.Style.BARS,
            "Latency at recall " + comparison.target() + ": " + name,
            "",
            "microseconds");
    Chart work =
        report.chart(
            Chart.Style.LOG_LINES,
            "Vectors scored: " + name,
            "recall@" + k,
            "vectors scored for a query");
    for (Result result : comparison.results()) {
      for (Point point : result.curve()) {
        speed.point(result.engine(), point.recall(), point.queriesPerSecond());
        work.point(result.engine(), point.recall(), point.scored());
      }
      result
          .atTarget()
          .ifPresent(
              point -> {
                latency.bar("p50", result.engine(), point.p50());
                latency.bar("p99", result.engine(), point.p99());
              });
    }
  }

  Answer answer() {
    return answer;
  }

  void addLocality(Task task, Locality found) {
    locality.row(
        task.name(),
        task.learning().size(),
        task.measured().size(),
        100 * found.exactRepeats(),
        100 * found.sharedAnswers());
    report.say(
        "%s: a query shares %.0f%% of its true answers with the nearest earlier one, and %.0f%% of the queries are exact repeats.%s",
        task.name(),
        100 * found.sharedAnswers(),
        100 * found.exactRepeats(),
        found.sharedAnswers() < LITTLE_LOCALITY ? " That leaves catapults little to learn." : "");
  }

  void addCosts(int segments, Map<String, BuildCost> byIndex) {
    String suffix = segments == 1 ? "" : ", " + segments + " segments";
    Chart time = report.chart(Chart.Style.BARS, "Build time" + suffix, "", "CPU seconds");
    Chart size = report.chart(Chart.Style.BARS, "Index size" + suffix, "", "MB");
    byIndex.forEach(
        (index, cost) -> {
          costs.row(
              index,
              segments,
              cost.seconds(),
              cost.cpuSeconds(),
              cost.bytes() / 1e6,
              cost.hotBytes() > 0 ? Optional.of(cost.hotBytes() / 1e6) : Optional.empty());
          time.bar("time", index, cost.cpuSeconds());
          size.bar("size", index, cost.bytes() / 1e6);
        });
  }
}
