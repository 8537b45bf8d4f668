package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Chart;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import picocli.CommandLine.Command;

/** Learns from one workload, then switches to another. */
@Command(name = "shift", description = "Recovery after a shift of topics.")
public final class Shift extends Experiment {
  private static final double[] SHARES = {0.5, 0.8, 0.9};

  public Shift(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.SHIFTED);
    measure = 1000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    if (dataset.workloads().size() != 2) {
      throw new BadInputException("shift needs two workloads: the old topics, then the new");
    }
    Task old = task(dataset.corpus(), dataset.workloads().getFirst());
    List<Request> fresh = dataset.workloads().getLast().stream();
    try (Engines engines = new Engines(cache, dataset.corpus(), 1)) {
      Engine off = engines.get(EngineKind.OFF);
      Engine engine = engines.get(EngineKind.NEIGHBORHOOD);
      Passes.prepare(engine, old, Saving.WIDTH);
      double before = Saving.measure(engines.index(Layout.CATAPULT), old).share();
      Table table =
          report.table("After the shift", Saving.NOTE, "Queries since|%,.0f", "Saving|%.1f%%");
      Chart chart =
          report.chart(
              Chart.Style.LINES,
              "Saving after a shift of topics",
              "queries since the shift",
              "% of OFF's vectors");
      NavigableMap<Integer, Double> savings = new TreeMap<>();
      for (int from = 0; from < Math.min(fresh.size(), learn); from += measure) {
        List<Request> window = fresh.subList(from, Math.min(fresh.size(), from + measure));
        double saving =
            1
                - Passes.scored(engine, window, k, Saving.WIDTH)
                    / Passes.scored(off, window, k, Saving.WIDTH);
        int done = from + window.size();
        savings.put(done, saving);
        table.row(done, 100 * saving);
        chart.point("after the shift", done, 100 * saving);
        chart.point("before it", done, 100 * before);
      }
      report.say(
          "After %,d queries on the old topics the saving was %.1f%%.",
          old.learning().size(), 100 * before);
      for (double share : SHARES) {
        savings.entrySet().stream()
            .filter(window -> window.getValue() >= share * before)
            .findFirst()
            .ifPresentOrElse(
                window ->
                    report.say(
                        "%.0f%% of it is back within %,d queries.", 100 * share, window.getKey()),
                () ->
                    report.say(
                        "%.0f%% of it is not back after %,d queries.",
                        100 * share, savings.lastKey()));
      }
    }
  }
}
