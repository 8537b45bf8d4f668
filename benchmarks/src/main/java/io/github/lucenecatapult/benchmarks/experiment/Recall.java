package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LiveEngine;
import io.github.lucenecatapult.benchmarks.engine.LuceneIndex;
import io.github.lucenecatapult.benchmarks.engine.Recording;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.measure.WidthSearch;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Holds a target recall against the truth, and its time against the best beam in hindsight. */
@Command(name = "recall", description = "How well a target recall is met, on a live index.")
public final class Recall extends Experiment {
  private static final int FIRST_QUERIES = 500;

  @Option(
      names = "--targets",
      paramLabel = "R",
      split = ",",
      description = "The recalls to ask for. Default: 0.9, 0.95 and 0.99.")
  private List<Double> targets = List.of(0.9, 0.95, 0.99);

  @Option(names = "--brief", description = "Leave out the comparison with a fixed beam.")
  private boolean brief;

  public Recall(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.NOREPEAT);
    learn = 10_000;
    measure = 2000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    List<CatapultSearchStrategy> strategies = targets.stream().map(Recall::aimingAt).toList();
    Table table = table(report);
    Corpus corpus = dataset.corpus();
    History history = new History(corpus, History.Shape.TIERED);
    Recording recording = Recording.of(cache, Layout.CATAPULT, corpus, history);
    Workload before = dataset.workloads().getLast();
    for (Workload workload : dataset.workloads()) {
      int length = Math.min(workload.stream().size(), learn + measure);
      Task task = task(corpus, history.during(workload, length));
      List<Request> first = still(history, workload, FIRST_QUERIES);
      Task cold = Task.of(cache, corpus, workload.name(), List.of(), first, k);
      List<Request> others =
          dataset.workloads().size() == 1 ? List.of() : still(history, before, learn / 4);
      Task changed = Task.of(cache, corpus, workload.name(), others, first, k);
      for (int i = 0; i < targets.size(); i++) {
        Progress.note("Target %s: %s".formatted(targets.get(i), workload.name()));
        try (LiveEngine engine =
            new LiveEngine(EngineKind.SEARCHER, strategies.get(i), recording)) {
          Point point = Passes.run(engine, task, Engine.DEFAULT_WIDTH);
          table.row(
              workload.name(),
              targets.get(i),
              point.recall(),
              reportedRecall(),
              Passes.run(engine, cold, Engine.DEFAULT_WIDTH).recall(),
              others.isEmpty()
                  ? Double.NaN
                  : Passes.run(engine, changed, Engine.DEFAULT_WIDTH).recall(),
              point.scored(),
              brief ? Double.NaN : timeOverFixedBeam(engine, task, targets.get(i)));
        }
      }
      before = workload;
    }
  }

  private static CatapultSearchStrategy aimingAt(double target) {
    try {
      return CatapultSearchStrategy.DEFAULT.withTargetRecall(target);
    } catch (IllegalArgumentException e) {
      throw new BadInputException("--targets: " + e.getMessage());
    }
  }

  private static Table table(Report report) {
    return report.table(
        "Target recall",
        "Cold is the recall of the first %d queries, and changed that of the same ones right after another workload. The time is a multiple of the fixed beam's that just meets the target."
            .formatted(FIRST_QUERIES),
        "Workload",
        "Target|%.2f",
        "Recall|%.3f",
        "Reported|%.3f",
        "Cold|%.3f",
        "Changed|%.3f",
        "Vectors scored|%,.0f",
        "Time|%.2fx");
  }

  /** The first queries of a workload, on the index as it was filled. */
  private static List<Request> still(History history, Workload workload, int count) {
    List<Request> stream = history.during(workload, Integer.MAX_VALUE).stream();
    return stream.subList(0, Math.min(count, stream.size()));
  }

  private static double reportedRecall() {
    return Objects.requireNonNull(CatapultRegistry.shared().stats().get(LuceneIndex.VECTOR_FIELD))
        .recall();
  }

  private double timeOverFixedBeam(Engine engine, Task task, double target) throws IOException {
    List<Integer> bracket = new WidthSearch(cache, engine, task).bracket(target, 2 * k);
    double[] ratios = new double[rounds];
    for (int round = 0; round < rounds; round++) {
      List<Point> curve = new ArrayList<>();
      curve.add(Passes.run(engine, task, bracket.getFirst()));
      double own = Passes.run(engine, task, Engine.DEFAULT_WIDTH).mean();
      if (bracket.size() > 1) {
        curve.add(Passes.run(engine, task, bracket.getLast()));
      }
      ratios[round] = own / Point.atRecall(curve, target).orElse(curve.getLast()).mean();
    }
    return Point.median(ratios);
  }
}
