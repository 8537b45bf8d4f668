package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.LiveEngine;
import io.github.lucenecatapult.benchmarks.engine.Recording;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** One search thread against several, all on one index and one registry. */
@Command(name = "threads", description = "Throughput on more than one search thread.")
public final class Threads extends Experiment {
  @Option(
      names = "--threads",
      paramLabel = "N",
      converter = Positive.class,
      description = "Threads to compare with one. Default: ${DEFAULT-VALUE}.")
  private int threads = 2;

  @Option(names = "--live", description = "Use the index of the live benchmark, once it is filled.")
  private boolean live;

  public Threads(Cache cache) {
    super(cache, WorkloadKind.ZIPF);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Table table =
        report.table(
            "Queries a second",
            "Each engine at the narrowest width that reaches recall %s, over the whole stream after the learning part. Medians of %d rounds; the gain is taken within each round."
                .formatted(recall, rounds),
            "Workload",
            "Engine",
            "Width|%.0f",
            "One thread|%,.0f",
            threads + " threads|%,.0f",
            "Gain|%.2fx");
    Corpus corpus = dataset.corpus();
    if (live) {
      History history = new History(corpus, History.Shape.TIERED);
      for (EngineKind kind : List.of(EngineKind.HNSW, EngineKind.SEARCHER)) {
        Recording recording = Recording.of(cache, kind.layout().orElseThrow(), corpus, history);
        try (LiveEngine engine = new LiveEngine(kind, recording)) {
          measure(table, engine, corpus.first(history.size()), dataset.workloads());
        }
      }
      return;
    }
    try (Engines engines = new Engines(cache, corpus, 1)) {
      for (Engine engine :
          engines.get(
              List.of(
                  EngineKind.HNSW, EngineKind.OFF, EngineKind.BEST_HIT, EngineKind.NEIGHBORHOOD))) {
        measure(table, engine, corpus, dataset.workloads());
      }
    }
  }

  private void measure(Table table, Engine engine, Corpus corpus, List<Workload> workloads)
      throws IOException {
    for (Workload workload : workloads) {
      Task task = task(corpus, workload);
      Progress.note("Timing " + engine.name() + ": " + task.name());
      int width = width(engine, task);
      Passes.compile(engine, task, width);
      double[] one = new double[rounds];
      double[] many = new double[rounds];
      double[] gains = new double[rounds];
      for (int round = 0; round < rounds; round++) {
        Passes.prepare(engine, task, width);
        one[round] = Passes.throughput(engine, rest(workload, task), k, width, 1);
        Passes.prepare(engine, task, width);
        many[round] = Passes.throughput(engine, rest(workload, task), k, width, threads);
        gains[round] = many[round] / one[round];
      }
      table.row(
          task.name(),
          engine.name(),
          width,
          Point.median(one),
          Point.median(many),
          Point.median(gains));
    }
  }
}
