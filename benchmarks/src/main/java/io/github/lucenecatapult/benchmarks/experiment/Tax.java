package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * OFF and a learning mode in short turns, so that a difference of a percent shows through noise.
 */
@Command(name = "tax", description = "What learning costs when queries have no locality.")
public final class Tax extends Experiment {
  private static final int TURN = 100;

  @Option(
      names = "--segments",
      paramLabel = "N",
      converter = Positive.class,
      description = "Segments in the index. Default: 1.")
  private int segments = 1;

  public Tax(Cache cache) {
    super(cache, WorkloadKind.NOREPEAT, WorkloadKind.UNIFORM);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Table table =
        report.table(
            "Against OFF, at a beam width of " + Saving.WIDTH,
            "The two engines take turns of %d queries over the whole stream after the learning part. Throughput is the median of %d rounds, as a share of OFF's."
                .formatted(TURN, rounds),
            "Workload",
            "Engine",
            "Throughput|%.3f",
            "Lowest|%.3f",
            "Highest|%.3f",
            "Recall|%.3f",
            "OFF's recall|%.3f",
            "Vectors scored|%,.0f",
            "OFF's vectors scored|%,.0f");
    try (Engines engines = new Engines(cache, dataset.corpus(), segments)) {
      Engine off = engines.get(EngineKind.OFF);
      for (Workload workload : dataset.workloads()) {
        Task task = task(dataset.corpus(), workload);
        Passes.compile(off, task, Saving.WIDTH);
        Point plain = Passes.run(off, task, Saving.WIDTH);
        for (Engine engine : engines.get(List.of(EngineKind.NEIGHBORHOOD, EngineKind.BEST_HIT))) {
          Progress.note("Timing " + engine.name() + ": " + task.name());
          Passes.compile(engine, task, Saving.WIDTH);
          Point learned = Passes.run(engine, task, Saving.WIDTH);
          double[] shares = new double[rounds];
          for (int round = 0; round < rounds; round++) {
            Passes.prepare(engine, task, Saving.WIDTH);
            shares[round] = share(engine, off, rest(workload, task));
          }
          Arrays.sort(shares);
          table.row(
              task.name(),
              engine.name(),
              Point.median(shares),
              shares[0],
              shares[rounds - 1],
              learned.recall(),
              plain.recall(),
              learned.scored(),
              plain.scored());
        }
      }
    }
  }

  /** OFF runs half a stream ahead, or one engine would find the other's data in the CPU's cache. */
  private double share(Engine engine, Engine off, List<Request> stream) throws IOException {
    List<Request> ahead = new ArrayList<>(stream);
    Collections.rotate(ahead, stream.size() / 2);
    double own = 0;
    double plain = 0;
    for (int from = 0; from < stream.size(); from += TURN) {
      int to = Math.min(stream.size(), from + TURN);
      own += Passes.replay(engine, stream.subList(from, to), k, Saving.WIDTH);
      plain += Passes.replay(off, ahead.subList(from, to), k, Saving.WIDTH);
    }
    return plain / own;
  }
}
