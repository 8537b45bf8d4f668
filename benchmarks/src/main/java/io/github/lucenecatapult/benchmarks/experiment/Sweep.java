package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Locality;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Race;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Every engine swept to the same recall. This is what {@code bench} does without a subcommand. */
@Command(name = "bench", description = "Catapult and its peers at equal recall.")
public final class Sweep extends Experiment {
  private static final List<EngineKind> WITHOUT_PEERS =
      List.of(EngineKind.HNSW, EngineKind.OFF, EngineKind.BEST_HIT, EngineKind.NEIGHBORHOOD);

  /** Over several segments, the searcher is what a user is advised to run. */
  private static final List<EngineKind> WITH_SEARCHER =
      List.of(
          EngineKind.HNSW, EngineKind.SEARCHER_OFF, EngineKind.NEIGHBORHOOD, EngineKind.SEARCHER);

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
        "The first is the baseline. Peers: hnsw, acorn, hnsw-m32, hnsw-int7, hnsw-int4, hnsw-int4-m32, hnsw-int2, hnsw-int1, jvector, jvector-pq. Catapult: off, cold, best-hit, neighborhood; with a label field: labels-off, labels; CatapultSearcher: catapult (or searcher), searcher-off, searcher-labels; in fewer bits: half, small, lean; CatapultKnnQuery: knn-query, hnsw-catapults.",
        "Default: hnsw, off, best-hit, neighborhood, or on several segments hnsw, searcher-off, neighborhood, catapult; with --vectors, the peers too."
      })
  private List<EngineKind> kinds = new ArrayList<>();

  @Option(
      names = "--segments",
      paramLabel = "N",
      split = ",",
      converter = Positive.class,
      description = "Segments in the index; 1,10 runs both. Default: 1, or those of --index.")
  private List<Integer> segmentCounts = new ArrayList<>();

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
    for (int segments : segmentCounts.isEmpty() ? List.of(corpus.segments()) : segmentCounts) {
      try (Engines engines = new Engines(cache, corpus, segments)) {
        Race race = brief ? race() : race(Race.Extra.DEFAULTS, Race.Extra.CURVE);
        String suffix = segments == 1 ? "" : ", " + segments + " segments";
        for (Task task : tasks) {
          Comparison comparison = race.run(engines.get(kinds(task, segments)), task);
          String name = task.name() + suffix;
          tables.add(name, comparison, recall);
          if (task.equals(tasks.getLast())) {
            addCosts(tables.answer(), suffix, engines, comparison, task);
          }
          if (!brief && comparison.of(EngineKind.NEIGHBORHOOD).isPresent()) {
            WarmUp.plot(report, name, engines, task);
          }
        }
        tables.addCosts(segments, engines.costs());
      }
    }
    tasks.forEach(task -> tables.addLocality(task, Locality.of(corpus, task)));
  }

  private void addCosts(
      Answer answer, String suffix, Engines engines, Comparison comparison, Task task)
      throws IOException {
    Optional<EngineKind> subject = Answer.subject(comparison);
    BuildCost baseline = engines.costs().get(comparison.results().getFirst().engine());
    if (subject.isPresent() && baseline != null) {
      Passes.run(engines.get(subject.get()), task, Engine.DEFAULT_WIDTH);
      answer.addCosts(
          suffix,
          baseline,
          engines.built(Layout.CATAPULT).cost(),
          CatapultRegistry.shared().ramBytesUsed());
    }
  }

  private List<EngineKind> kinds(Task task, int segments) {
    if (!kinds.isEmpty()) {
      return EngineKind.withBaseline(kinds);
    }
    List<EngineKind> chosen = new ArrayList<>(segments == 1 ? WITHOUT_PEERS : WITH_SEARCHER);
    if (usesOwnFiles()) {
      chosen.addAll(1, PEERS);
    }
    if (task.measured().getFirst().filter() != null) {
      chosen.add(1, EngineKind.ACORN);
      chosen.add(EngineKind.LABELS);
    }
    return chosen;
  }
}
