package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LshApgEngine;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Chart;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import io.github.lucenecatapult.entries.BestHits;
import io.github.lucenecatapult.registry.Registry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import me.tongfei.progressbar.ProgressBar;
import picocli.CommandLine.Command;

/** The paper's experiments. As there, k is the beam width, and engines are compared at equal k. */
@Command(name = "paper", description = "The paper's experiments.")
public final class Paper extends Experiment {
  private static final int[] BEAMS = {1, 2, 4, 8, 16};
  private static final int[] HYPERPLANES = {2, 4, 8, 16};
  private static final int[] CAPACITIES = {5, 10, 20, 40};
  private static final int PAPER_HYPERPLANES = 8;
  private static final int PAPER_CAPACITY = 40;
  private static final int FIXED_BEAM = 8;
  private static final String SEEDS =
      "A seed shuffles the learning part and draws LSH-APG's projections.";

  public Paper(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.UNIFORM, WorkloadKind.FILTERED);
    learn = 10_000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    try (Engines engines = new Engines(cache, corpus, 1)) {
      List<Engine> lsh = new ArrayList<>();
      for (int seed = 0; seed < rounds; seed++) {
        lsh.add(LshApgEngine.create(engines.index(Layout.CATAPULT), corpus, seed));
      }
      Engine off = engines.get(EngineKind.OFF);
      List<Engine> ours = engines.get(List.of(EngineKind.BEST_HIT, EngineKind.NEIGHBORHOOD));
      for (Workload workload : dataset.workloads()) {
        boolean filtered = workload.stream().getFirst().filter() != null; // LSH-APG has no filters.
        sweep(
            report,
            corpus,
            workload,
            seed ->
                filtered
                    ? List.of(off, ours.getFirst(), ours.getLast())
                    : List.of(off, lsh.get(seed), ours.getFirst(), ours.getLast()));
      }
      Workload first = dataset.workloads().getFirst();
      Task task = Task.of(cache, corpus, first, learn, measure, FIXED_BEAM);
      threads(report, List.of(off, ours.getFirst()), task, rest(first, task));
      heatMap(report, ours.getFirst(), task);
    }
  }

  private void sweep(
      Report report, Corpus corpus, Workload workload, IntFunction<List<Engine>> bySeed)
      throws IOException {
    Table table =
        report.table(
            workload.name(),
            "Means of %d seeds. %s OFF is DiskANN's search from the medoid, and changes are against it."
                .formatted(rounds, SEEDS),
            "k|%.0f",
            "Engine",
            "Queries/s|%,.0f",
            "Change in throughput|%+.1f%%",
            "Recall|%.3f",
            "Nodes visited|%.1f",
            "Distances|%,.0f",
            "Change in distances|%+.1f%%",
            "Used a catapult|%.1f%%");
    Chart speed =
        report.chart(
            Chart.Style.LINES,
            "Throughput: " + workload.name(),
            "beam width k",
            "queries a second");
    Chart quality =
        report.chart(Chart.Style.LINES, "Recall: " + workload.name(), "beam width k", "recall@k");
    try (ProgressBar bar = Progress.bar(workload.name(), (long) BEAMS.length * rounds)) {
      for (int beam : BEAMS) {
        Task task = Task.of(cache, corpus, workload, learn, measure, beam);
        for (Engine engine : beam == BEAMS[0] ? bySeed.apply(0) : List.<Engine>of()) {
          Passes.compile(engine, task, beam);
        }
        Map<String, List<Point>> runs = new LinkedHashMap<>();
        for (int seed = 0; seed < rounds; seed++) {
          for (Engine engine : bySeed.apply(seed)) {
            runs.computeIfAbsent(engine.name(), _ -> new ArrayList<>())
                .add(Passes.run(engine, task.shuffled(seed), beam));
          }
          bar.step();
        }
        Point off = Point.average(runs.values().iterator().next());
        runs.forEach(
            (engine, points) -> {
              Point p = Point.average(points);
              table.row(
                  beam,
                  engine,
                  p.queriesPerSecond(),
                  100 * (off.mean() / p.mean() - 1),
                  p.recall(),
                  p.expanded(),
                  p.scored(),
                  100 * (p.scored() / off.scored() - 1),
                  100 * p.catapultShare());
              speed.point(engine, beam, p.queriesPerSecond());
              quality.point(engine, beam, p.recall());
            });
      }
    }
  }

  private void threads(Report report, List<Engine> engines, Task task, List<Request> stream)
      throws IOException {
    Table table =
        report.table(
            "Threads: " + task.name(),
            "At k = " + FIXED_BEAM + ", up to this machine's cores.",
            "Threads|%.0f",
            "Engine",
            "Queries/s|%,.0f");
    for (int threads = 1; threads <= Runtime.getRuntime().availableProcessors(); threads *= 2) {
      for (Engine engine : engines) {
        double sum = 0;
        for (int seed = 0; seed < rounds; seed++) {
          Passes.prepare(engine, task.shuffled(seed), FIXED_BEAM);
          sum += Passes.throughput(engine, stream, FIXED_BEAM, FIXED_BEAM, threads);
        }
        table.row(threads, engine.name(), sum / rounds);
      }
    }
  }

  private void heatMap(Report report, Engine bestHit, Task task) throws IOException {
    Map<List<Integer>, List<Point>> cells = new LinkedHashMap<>();
    try (ProgressBar bar =
        Progress.bar("Heat map", (long) rounds * HYPERPLANES.length * CAPACITIES.length)) {
      for (int seed = 0; seed < rounds; seed++) {
        for (int hyperplanes : HYPERPLANES) {
          for (int capacity : CAPACITIES) {
            setShape(hyperplanes, capacity);
            cells
                .computeIfAbsent(List.of(hyperplanes, capacity), _ -> new ArrayList<>())
                .add(Passes.run(bestHit, task.shuffled(seed), FIXED_BEAM));
            bar.step();
          }
        }
      }
    } finally {
      setShape(PAPER_HYPERPLANES, PAPER_CAPACITY);
    }
    Table table =
        report.table(
            "Hyperplanes and bucket capacity: " + task.name(),
            "BEST_HIT at k = " + FIXED_BEAM + ".",
            "L|%.0f",
            "b|%.0f",
            "Queries/s|%,.0f",
            "Recall|%.3f",
            "Distances|%,.0f");
    Chart chart =
        report.chart(
            Chart.Style.HEAT_MAP,
            "Queries a second by L and b: " + task.name(),
            "bucket capacity b",
            "hyperplanes L");
    cells.forEach(
        (shape, points) -> {
          Point point = Point.average(points);
          table.row(
              shape.getFirst(),
              shape.getLast(),
              point.queriesPerSecond(),
              point.recall(),
              point.scored());
          chart.bar(
              shape.getFirst().toString(), shape.getLast().toString(), point.queriesPerSecond());
        });
  }

  private static void setShape(int hyperplanes, int capacity) {
    Registry.shared().indexes().setShape(new BestHits.Shape(hyperplanes, capacity));
    Registry.shared().clear();
  }
}
