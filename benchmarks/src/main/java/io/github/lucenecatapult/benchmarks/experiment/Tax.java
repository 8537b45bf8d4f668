package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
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

  /** An engine, and the width to give it. */
  private record Setting(String name, Engine engine, int width) {}

  /** One round's figures, as multiples of OFF's. */
  private record Shares(double throughput, double p99, double background) {}

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Table table =
        report.table(
            "Against OFF, at a beam width of " + Saving.WIDTH,
            "The two engines take turns of %d queries over the whole stream after the learning part. Throughput and p99 are medians of %d rounds, as multiples of OFF's, and so is the time of background work. The target is OFF's recall."
                .formatted(TURN, rounds),
            "Workload",
            "Engine",
            "Throughput|%.3f",
            "Lowest|%.3f",
            "Highest|%.3f",
            "p99|%.2f",
            "Background|%.3f",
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
        for (Setting setting : settings(engines, plain.recall())) {
          Progress.note("Timing " + setting.name + ": " + task.name());
          Passes.compile(setting.engine, task, setting.width);
          Point learned = Passes.run(setting.engine, task, setting.width);
          List<Shares> shares = new ArrayList<>();
          for (int round = 0; round < rounds; round++) {
            Passes.prepare(setting.engine, task, setting.width);
            shares.add(takeTurns(setting, off, rest(workload, task)));
          }
          double[] throughputs = shares.stream().mapToDouble(Shares::throughput).sorted().toArray();
          table.row(
              task.name(),
              setting.name,
              Point.median(throughputs),
              throughputs[0],
              throughputs[rounds - 1],
              Point.median(shares.stream().mapToDouble(Shares::p99).toArray()),
              Point.median(shares.stream().mapToDouble(Shares::background).toArray()),
              learned.recall(),
              plain.recall(),
              learned.scored(),
              plain.scored());
        }
      }
    }
  }

  private static List<Setting> settings(Engines engines, double target) throws IOException {
    Engine learner = engines.get(EngineKind.NEIGHBORHOOD);
    Engine bestHit = engines.get(EngineKind.BEST_HIT);
    Engine measuring =
        EngineKind.NEIGHBORHOOD.on(
            engines.index(Layout.CATAPULT),
            CatapultSearchStrategy.DEFAULT.withTargetRecall(target));
    return List.of(
        new Setting(learner.name(), learner, Saving.WIDTH),
        new Setting(learner.name() + ", target recall", measuring, Engine.DEFAULT_WIDTH),
        new Setting(bestHit.name(), bestHit, Saving.WIDTH));
  }

  /** OFF runs half a stream ahead, or one engine would find the other's data in the CPU's cache. */
  private Shares takeTurns(Setting setting, Engine off, List<Request> stream) throws IOException {
    List<Request> ahead = new ArrayList<>(stream);
    Collections.rotate(ahead, stream.size() / 2);
    double[] own = new double[stream.size()];
    double[] plain = new double[stream.size()];
    Engine.Counts before = setting.engine.counts();
    for (int from = 0; from < stream.size(); from += TURN) {
      int to = Math.min(stream.size(), from + TURN);
      for (int i = from; i < to; i++) {
        own[i] = Passes.replay(setting.engine, List.of(stream.get(i)), k, setting.width);
      }
      for (int i = from; i < to; i++) {
        plain[i] = Passes.replay(off, List.of(ahead.get(i)), k, Saving.WIDTH);
      }
    }
    return new Shares(
        Arrays.stream(plain).sum() / Arrays.stream(own).sum(),
        Point.p99(own) / Point.p99(plain),
        setting.engine.counts().minus(before).backgroundNanos() / 1e9 / Arrays.stream(plain).sum());
  }
}
