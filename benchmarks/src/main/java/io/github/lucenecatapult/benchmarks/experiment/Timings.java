package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Timing;
import io.github.lucenecatapult.benchmarks.report.Table;
import java.util.function.BiConsumer;

/**
 * The table in which every experiment shows engines that took turns.
 *
 * @param more adds the cells that only this experiment shows
 */
record Timings(Table table, BiConsumer<Table, Timing> more) {
  Timings(Table table) {
    this(table, (_, _) -> {});
  }

  void add(Comparison comparison) {
    Timing baseline = comparison.baseline();
    for (Timing t : comparison.timings()) {
      Timing ours = comparison.catapult().orElse(t);
      table
          .row("Workload", comparison.name())
          .cell("Engine", t.setting().name())
          .cell("Speed-up", "%s", t.equals(baseline) ? "" : comparison.speedUp(t, baseline))
          .cell("Catapult over it", "%s", t.equals(ours) ? "" : comparison.speedUp(ours, t))
          .cell("Recall", "%.3f", t.recall())
          .cell("Width", "%.1f", t.setting().width() == 0 ? "" : t.setting().width())
          .cell("Queries/s", "%,.0f", 1e6 / t.mean())
          .cell("Mean", "%,.1f", t.mean())
          .cell("Processor", "%,.1f", t.mean() + t.each(Engine.Counts::backgroundNanos) / 1e3)
          .cell("p50", "%,.0f", t.latency(0.5))
          .cell("p99", "%,.0f", t.latency(0.99))
          .cell("Vectors scored", "%,.0f", t.scored() == 0 ? "" : t.scored())
          .cell("Repeats", "%.0f", t.repeats());
      more.accept(table, t);
    }
  }
}
