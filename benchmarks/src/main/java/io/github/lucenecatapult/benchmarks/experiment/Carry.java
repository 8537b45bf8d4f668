package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Indexer;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LuceneIndex;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import picocli.CommandLine.Command;

/** Learns on ten segments, merges them, and looks at the queries that come next. */
@Command(name = "carry", description = "The saving that is kept across a merge.")
public final class Carry extends Experiment {
  private static final int SEGMENTS = 10;

  public Carry(Cache cache) {
    super(cache, WorkloadKind.ZIPF);
    measure = 1000;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    for (Workload workload : dataset.workloads()) {
      Task first = task(corpus, workload);
      Task second =
          Task.of(
              cache,
              corpus,
              new Workload(workload.name(), rest(workload, first)),
              first.measured().size(),
              measure,
              k);
      Table table = Saving.table(report, workload.name(), "Moment");
      try (Engines engines = new Engines(cache, corpus, SEGMENTS);
          Scratch copy = Scratch.copyOf(cache, engines.built(Layout.CATAPULT).folder());
          Indexer indexer = new Indexer(copy.folder(), Layout.CATAPULT, corpus)) {
        Saving before;
        LuceneIndex merged;
        try (LuceneIndex index = indexer.refresh()) {
          Passes.prepare(EngineKind.NEIGHBORHOOD.on(index), first, Engine.DEFAULT_WIDTH);
          before = Saving.measure(index, first);
          before.addTo(table, "Ten segments, before the merge");
          Progress.note("Merging");
          indexer.mergeTo(1);
          // As in a SearcherManager, the new reader opens before the old one closes.
          merged = indexer.refresh();
        }
        try (LuceneIndex index = merged) {
          Engine engine = EngineKind.NEIGHBORHOOD.on(index);
          Saving after = Saving.measure(index, second);
          after.addTo(table, "One segment, the next queries");
          engine.forget();
          Saving.measure(index, second).addTo(table, "The same, from an empty registry");
          Passes.prepare(engine, first, Engine.DEFAULT_WIDTH);
          Passes.replay(engine, first.measured(), k, Engine.DEFAULT_WIDTH);
          Saving relearned = Saving.measure(index, second);
          relearned.addTo(table, "The same, had it all been learned on one segment");
          report.say(
              "%s: the %,d queries after the merge keep %.0f%% of the saving before it, which is %.0f%% of what learning on the merged segment gives.",
              workload.name(),
              second.measured().size(),
              100 * after.share() / before.share(),
              100 * after.share() / relearned.share());
        }
      }
    }
  }
}
