package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.engine.Indexer;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Builds afresh, one format after the other, on one thread. */
@Command(name = "build", description = "Time to index and to merge, and index size.")
public final class Build extends Experiment {
  private static final int SEGMENTS = 10;

  @Option(
      names = "--formats",
      paramLabel = "NAME",
      split = ",",
      description =
          "The first is the baseline: hnsw, hnsw-m32, hnsw-int7, hnsw-int4, hnsw-int4-m32, hnsw-int2, hnsw-int1, catapult, catapult-half, catapult-small, catapult-lean, catapult-labels. Default: hnsw,catapult.")
  private List<Layout> layouts = List.of(Layout.HNSW, Layout.CATAPULT);

  public Build(Cache cache) {
    super(cache, WorkloadKind.NOREPEAT);
    rounds = 1;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    for (Layout layout : layouts) {
      timeSteps(layout, corpus.first(corpus.size() / 20 + 1)); // Gets the code compiled.
    }
    Map<Layout, List<List<BuildCost>>> runs = new LinkedHashMap<>();
    for (int round = 0; round < rounds; round++) {
      for (Layout layout : round % 2 == 0 ? layouts : layouts.reversed()) {
        runs.computeIfAbsent(layout, _ -> new ArrayList<>()).add(timeSteps(layout, corpus));
      }
    }
    Table table =
        report.table(
            "One thread",
            "Ratios are to the first format. Heap is the peak growth of the old generation, garbage included.",
            "Step",
            "Format",
            "Seconds|%.1f",
            "Time ratio|%.2fx",
            "MB|%,.1f",
            "Size ratio|%.2fx",
            "Heap MB|%,.0f");
    List<String> steps = List.of("Index as one segment", "Index as ten segments", "Merge the ten");
    List<List<BuildCost>> baseline = runs.values().iterator().next();
    for (int step = 0; step < steps.size(); step++) {
      BuildCost base = median(baseline, step);
      for (Map.Entry<Layout, List<List<BuildCost>>> run : runs.entrySet()) {
        BuildCost cost = median(run.getValue(), step);
        table.row(
            steps.get(step),
            run.getKey().title(),
            cost.seconds(),
            cost.seconds() / base.seconds(),
            cost.bytes() / 1e6,
            (double) cost.bytes() / base.bytes(),
            cost.heapBytes() / 1e6);
      }
    }
  }

  private static BuildCost median(List<List<BuildCost>> runs, int step) {
    return runs.stream()
        .map(run -> run.get(step))
        .sorted(Comparator.comparingDouble(BuildCost::seconds))
        .toList()
        .get(runs.size() / 2);
  }

  private List<BuildCost> timeSteps(Layout layout, Corpus corpus) throws IOException {
    try (Scratch one = Scratch.empty(cache);
        Scratch ten = Scratch.empty(cache)) {
      return List.of(
          BuildCost.of(one.folder(), () -> Indexer.build(one.folder(), layout, corpus, 1)),
          BuildCost.of(ten.folder(), () -> Indexer.build(ten.folder(), layout, corpus, SEGMENTS)),
          BuildCost.of(ten.folder(), () -> Indexer.merge(ten.folder(), layout, corpus)));
    }
  }
}
