package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Chart;
import io.github.lucenecatapult.benchmarks.report.Report;
import java.io.IOException;
import java.util.List;

/** How the work for a query falls while an empty registry learns. */
final class WarmUp {
  private static final int WINDOWS = 20;
  private static final int OFF_SAMPLE = 200;

  private WarmUp() {}

  static void plot(Report report, String name, Engines engines, Task task) throws IOException {
    Chart chart =
        report.chart(
            Chart.Style.LINES,
            "Warm-up at a fixed beam: " + name,
            "queries so far",
            "vectors scored for a query");
    Engine off = engines.get(EngineKind.OFF);
    Engine learner = engines.get(EngineKind.NEIGHBORHOOD);
    learner.forget();
    List<Request> stream = task.learning();
    int step = Math.ceilDiv(stream.size(), WINDOWS);
    for (int from = 0; from < stream.size(); from += step) {
      int to = Math.min(stream.size(), from + step);
      List<Request> sample = stream.subList(from, Math.min(to, from + OFF_SAMPLE));
      chart.point(off.name(), to, Passes.scored(off, sample, task.k(), Saving.WIDTH));
      chart.point(
          learner.name(),
          to,
          Passes.scored(learner, stream.subList(from, to), task.k(), Saving.WIDTH));
    }
  }
}
