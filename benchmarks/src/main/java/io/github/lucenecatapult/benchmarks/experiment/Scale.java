package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Indexer;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.measure.Race;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The corpus as it is and enlarged: growth of the build, and the comparison at the larger size. */
@Command(name = "scale", description = "Build time and speed on a larger corpus.")
public final class Scale extends Experiment {
  @Option(
      names = "--times",
      paramLabel = "N",
      converter = Positive.class,
      description = "How many times larger. Default: ${DEFAULT-VALUE}.")
  private int times = 10;

  public Scale(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.NOREPEAT);
    measure = 1000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus small = dataset.corpus();
    Corpus large = small.enlarged(times);
    report.fact(
        "Enlarged", large + ". A new vector is an old one plus half the difference of two others.");
    SweepReport tables = new SweepReport(report, k, rounds);
    Table growth =
        report.table(
            "Growth of the build",
            "The larger index was timed when it was built for the cache. Heap is the peak growth of the old generation, garbage included.",
            "Format",
            "Vectors|%,.0f",
            "Seconds|%,.0f",
            "Growth|%.1fx",
            "Growth of n log n|%.1fx",
            "Heap MB|%,.0f",
            "MB|%,.0f");
    try (Engines larger = new Engines(cache, large, 1)) {
      for (Layout layout : List.of(Layout.HNSW, Layout.CATAPULT)) {
        BuildCost to = larger.built(layout).cost();
        // A cached cost would include compiling the code, and make the growth look smaller.
        buildAfresh(layout, small.first(small.size() / 20 + 1));
        BuildCost from = buildAfresh(layout, small);
        growth.row(
            layout.title(),
            small.size(),
            from.seconds(),
            1,
            1,
            from.heapBytes() / 1e6,
            from.bytes() / 1e6);
        growth.row(
            layout.title(),
            large.size(),
            to.seconds(),
            to.seconds() / from.seconds(),
            times * Math.log(large.size()) / Math.log(small.size()),
            to.heapBytes() / 1e6,
            to.bytes() / 1e6);
      }
      List<Engine> field =
          larger.get(List.of(EngineKind.HNSW, EngineKind.OFF, EngineKind.NEIGHBORHOOD));
      Race race = race();
      for (Workload workload : dataset.workloads()) {
        tables.add(workload.name(), race.run(field, task(large, workload)), recall);
      }
    }
  }

  private BuildCost buildAfresh(Layout layout, Corpus corpus) throws IOException {
    try (Scratch scratch = Scratch.empty(cache)) {
      return BuildCost.of(
          scratch.folder(), () -> Indexer.build(scratch.folder(), layout, corpus, 1));
    }
  }
}
