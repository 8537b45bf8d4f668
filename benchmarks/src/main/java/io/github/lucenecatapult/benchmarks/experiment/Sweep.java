package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Locality;
import io.github.lucenecatapult.benchmarks.measure.Race;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Every engine swept to the same recall. This is what {@code bench} does without a subcommand. */
@Command(name = "bench", description = "Catapult and its peers at equal recall.")
public final class Sweep extends Experiment {
  private static final List<EngineKind> WITHOUT_PEERS =
      List.of(EngineKind.HNSW, EngineKind.OFF, EngineKind.BEST_HIT, EngineKind.NEIGHBORHOOD);
  private static final List<EngineKind> PEERS =
      List.of(
          EngineKind.HNSW_M32,
          EngineKind.HNSW_INT4,
          EngineKind.HNSW_INT4_M32,
          EngineKind.JVECTOR,
          EngineKind.JVECTOR_PQ);

  @Option(
      names = "--engines",
      paramLabel = "NAME",
      split = ",",
      description = {
        "The first is the baseline. Peers: hnsw, acorn, hnsw-m32, hnsw-int7, hnsw-int4, hnsw-int4-m32, hnsw-int2, hnsw-int1, jvector, jvector-pq. Catapult: off, cold, best-hit, neighborhood; with a label field: labels-off, labels; CatapultSearcher: searcher, searcher-off, searcher-labels; in fewer bits: half, small, lean; CatapultKnnQuery: knn-query, hnsw-catapults.",
        "Default: hnsw, off, best-hit, neighborhood; with --vectors, the peers too."
      })
  private List<EngineKind> kinds = new ArrayList<>();

  @Option(
      names = "--segments",
      paramLabel = "N",
      split = ",",
      converter = Positive.class,
      description = "Segments in the index; 1,10 runs both. Default: 1.")
  private List<Integer> segmentCounts = List.of(1);

  @Option(
      names = "--brief",
      description = "Time only the widths around the target: no curves and no default settings.")
  private boolean brief;

  public Sweep(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.NOREPEAT);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    List<Task> tasks = new ArrayList<>();
    for (Workload workload : dataset.workloads()) {
      tasks.add(task(corpus, workload));
    }
    SweepReport tables = new SweepReport(report, k, rounds);
    for (int segments : segmentCounts) {
      try (Engines engines = new Engines(cache, corpus, segments)) {
        Race race = brief ? race() : race(Race.Extra.DEFAULTS, Race.Extra.CURVE);
        for (Task task : tasks) {
          Comparison comparison = race.run(engines.get(kinds(task)), task);
          String name = task.name() + (segments == 1 ? "" : ", " + segments + " segments");
          tables.add(name, comparison, recall);
          if (!brief && comparison.of(EngineKind.NEIGHBORHOOD).isPresent()) {
            WarmUp.plot(report, name, engines, task);
          }
        }
        tables.addCosts(segments, engines.costs());
      }
    }
    tasks.forEach(task -> tables.addLocality(task, Locality.of(corpus, task)));
  }

  private List<EngineKind> kinds(Task task) {
    if (!kinds.isEmpty()) {
      return kinds;
    }
    List<EngineKind> chosen = new ArrayList<>(WITHOUT_PEERS);
    if (usesOwnData()) {
      chosen.addAll(1, PEERS);
    }
    if (task.measured().getFirst().filter() != null) {
      chosen.add(1, EngineKind.ACORN);
      chosen.add(EngineKind.LABELS);
    }
    return chosen;
  }
}
