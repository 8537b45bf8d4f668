package io.github.lucenecatapult.benchmarks.experiment;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Built;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Setting;
import io.github.lucenecatapult.benchmarks.measure.WidthSearch;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Looks inside the searches of a few engines, each at the narrowest width that reaches the recall.
 */
@Command(name = "probe", description = "Where a search spends its time, and what it reads.")
public final class Probe extends Experiment {
  /** What to look at. */
  public enum Aspect {
    PROFILE(EngineKind.NEIGHBORHOOD),
    LIMITS(EngineKind.HNSW, EngineKind.OFF, EngineKind.NEIGHBORHOOD),
    DISK(EngineKind.HNSW, EngineKind.COLD, EngineKind.NEIGHBORHOOD),
    CAPPED(EngineKind.HNSW_INT1, EngineKind.LEAN, EngineKind.SMALL),
    LABELS(EngineKind.LABELS, EngineKind.NEIGHBORHOOD, EngineKind.HNSW);

    @SuppressWarnings("ImmutableEnumChecker") // It is made by List.of.
    private final List<EngineKind> usual;

    Aspect(EngineKind... usual) {
      this.usual = List.of(usual);
    }
  }

  /** An engine that is tuned for a workload, and its index. */
  record Subject(EngineKind kind, Setting setting, Built index) {
    static Subject of(EngineKind kind, Setting setting, Engines engines) throws IOException {
      refuse(kind.layout().isEmpty(), kind.title() + " has no Lucene index");
      return new Subject(kind, setting, engines.built(kind.layout().get()));
    }
  }

  @Option(
      names = "--at",
      paramLabel = "NAME",
      description = {
        "profile (default): the methods that take the time.",
        "limits: the time for a vector, beside Lucene's fixed cost and the memory's latency.",
        "disk: the pages that a query touches, and its latency after an eviction.",
        "capped: searches under a memory cap.",
        "labels: the recall for every label, at default settings."
      })
  private Aspect aspect = Aspect.PROFILE;

  @Option(
      names = {"--engines", "--engine"},
      paramLabel = "NAME",
      split = ",",
      description = "As for bench. The default depends on --at.")
  private List<EngineKind> kinds = new ArrayList<>();

  @Option(
      names = "--segments",
      paramLabel = "N",
      description = "Segments in the index. Default: 1.")
  private int segments = 1;

  @Option(
      names = "--evictions",
      paramLabel = "N",
      description = "For disk: queries to time, each after an eviction. Default: ${DEFAULT-VALUE}.")
  private int evictions = 20;

  @Option(
      names = "--cgroup",
      paramLabel = "DIR",
      description =
          "For capped: a Linux memory cgroup that you have made and limited. The searches join it.")
  private @Nullable Path cgroup;

  public Probe(Cache cache) {
    super(cache, WorkloadKind.NOREPEAT);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    Capped capped = aspect == Aspect.CAPPED ? new Capped(this, cgroup, report) : null;
    for (Workload workload : dataset.workloads()) {
      List<Setting> settings = new ArrayList<>();
      try (Engines engines = new Engines(cache, corpus, segments, null)) {
        for (EngineKind kind : kinds.isEmpty() ? aspect.usual : kinds) {
          if (aspect == Aspect.LABELS) {
            new Labels(this, corpus, workload).report(engines.get(kind), report);
            continue;
          }
          Setting tuned =
              new WidthSearch(cache, recall).tune(engines.get(kind), task(corpus, workload));
          settings.add(tuned);
          if (aspect == Aspect.PROFILE) {
            Profile.run(this, tuned, workload, report);
          } else if (aspect == Aspect.DISK) {
            Disk.run(cache, Subject.of(kind, tuned, engines), evictions, report);
          } else if (capped != null) {
            capped.enter(Subject.of(kind, tuned, engines));
          }
        }
        if (aspect == Aspect.LIMITS) {
          Limits.search(this, settings, engines.index(Layout.HNSW), report);
        }
      }
    }
    // Only now, since pages that are mapped here could not be evicted.
    if (capped != null) {
      capped.run();
    } else if (aspect == Aspect.LIMITS) {
      Limits.memory(report);
    }
  }
}
