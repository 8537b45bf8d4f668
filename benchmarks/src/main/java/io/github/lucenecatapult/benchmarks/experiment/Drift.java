package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

/** Runs a whole stream through one registry, and checks recall at ten places along it. */
@Command(name = "drift", description = "Recall over a long stream.")
public final class Drift extends Experiment {
  private static final int CHECKS = 10;

  public Drift(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.CREEP);
    measure = 1000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    try (Engines engines = new Engines(cache, dataset.corpus(), 1)) {
      Engine engine = engines.get(EngineKind.NEIGHBORHOOD);
      for (Workload workload : dataset.workloads()) {
        Table table = Saving.table(report, workload.name(), "Queries so far|%,.0f");
        List<Request> stream = workload.stream();
        int step = Math.ceilDiv(stream.size(), CHECKS);
        double worst = Double.POSITIVE_INFINITY;
        engine.forget();
        for (int from = 0; from < stream.size(); from += step) {
          int to = Math.min(stream.size(), from + step);
          int cut = Math.max(from, to - measure);
          Task task =
              Task.of(
                  cache,
                  dataset.corpus(),
                  workload.name(),
                  stream.subList(from, cut),
                  stream.subList(cut, to),
                  k);
          Passes.replay(engine, task.learning(), k, Engine.DEFAULT_WIDTH);
          Saving saving = Saving.measure(engines.index(Layout.CATAPULT), task);
          saving.addTo(table, to);
          worst = Math.min(worst, saving.learned().recall() - saving.off().recall());
        }
        report.say(
            "%s: over %,d queries, recall less OFF's is %+.4f at its lowest. The registry ends at %.1f MB.",
            workload.name(), stream.size(), worst, CatapultRegistry.shared().ramBytesUsed() / 1e6);
      }
    }
  }
}
