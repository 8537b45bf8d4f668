package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.LuceneIndex;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import java.io.IOException;

/**
 * OFF and the default mode on the same queries and at the same width, with the registry as it is.
 */
record Saving(Point off, Point learned) {
  /** Fixed, as a target recall would give the two modes different beams. */
  static final int WIDTH = 64;

  static final String NOTE =
      "At a beam width of "
          + WIDTH
          + ". The saving is the share of OFF's scored vectors that the default mode does not score.";

  static Saving measure(LuceneIndex index, Task task) throws IOException {
    return measure(index, EngineKind.NEIGHBORHOOD.on(index), task);
  }

  static Saving measure(LuceneIndex index, Engine learner, Task task) throws IOException {
    return new Saving(
        Passes.measure(EngineKind.OFF.on(index), task, Saving.WIDTH),
        Passes.measure(learner, task, Saving.WIDTH));
  }

  static Table table(Report report, String title, String firstColumn) {
    return report.table(
        title,
        NOTE,
        firstColumn,
        "Saving|%.1f%%",
        "Vectors scored|%,.0f",
        "OFF's vectors scored|%,.0f",
        "Recall|%.3f",
        "OFF's recall|%.3f");
  }

  double share() {
    return 1 - learned.scored() / off.scored();
  }

  void addTo(Table table, Object first) {
    table.row(first, 100 * share(), learned.scored(), off.scored(), learned.recall(), off.recall());
  }
}
