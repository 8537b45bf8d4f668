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
import picocli.CommandLine.Option;

/** Learns on ten segments, merges them, and looks at the queries that come next. */
@Command(name = "carry", description = "The saving that is kept across a merge.")
public final class Carry extends Experiment {
  private static final int SEGMENTS = 10;

  @Option(names = "--plain", description = "Use a plain IndexSearcher.")
  private boolean plain;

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
      Table table = Saving.table(report, workload.name(), "Registry");
      EngineKind kind = plain ? EngineKind.NEIGHBORHOOD : EngineKind.SEARCHER;
      try (Engines engines = new Engines(cache, corpus, SEGMENTS);
          Scratch copy = Scratch.copyOf(cache, engines.built(Layout.CATAPULT).folder());
          Indexer indexer = new Indexer(copy.folder(), Layout.CATAPULT, corpus)) {
        LuceneIndex merged;
        try (LuceneIndex index = indexer.refresh()) {
          learn(kind.on(index), first);
          Progress.note("Merging");
          indexer.mergeTo(1);
          // As in a SearcherManager, the new reader opens before the old one closes.
          merged = indexer.refresh();
        }
        try (LuceneIndex index = merged) {
          Engine engine = kind.on(index);
          Saving carried = Saving.measure(index, engine, second);
          carried.addTo(table, "Learned on ten segments, before their merge");
          learn(engine, first);
          Saving relearned = Saving.measure(index, engine, second);
          relearned.addTo(table, "Learned on the merged segment");
          engine.forget();
          Saving.measure(index, engine, second).addTo(table, "Nothing learned beforehand");
          report.say(
              "%s: the %,d queries after the merge keep %.0f%% of the saving.",
              workload.name(), second.measured().size(), 100 * carried.share() / relearned.share());
        }
      }
    }
  }

  private void learn(Engine engine, Task task) throws IOException {
    Passes.prepare(engine, task, Saving.WIDTH);
    Passes.replay(engine, task.measured(), k, Saving.WIDTH);
  }
}
