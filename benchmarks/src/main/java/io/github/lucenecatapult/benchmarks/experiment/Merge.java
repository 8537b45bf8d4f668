package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Indexer;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LuceneIndex;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import io.github.lucenecatapult.benchmarks.support.Progress;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import me.tongfei.progressbar.ProgressBar;
import org.apache.lucene.store.MMapDirectory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Holds merged graphs against one that is built afresh, in time and in recall. */
@Command(name = "merge", description = "Merges that reuse a graph, against a rebuild.")
public final class Merge extends Experiment {
  private static final int SMALL_SEGMENTS = 10;

  @Option(
      names = "--churn",
      paramLabel = "N",
      converter = Positive.class,
      description =
          "Then N rounds that each delete a tenth of the documents, insert them again, and merge.")
  private int churn;

  public Merge(Cache cache) {
    super(cache, WorkloadKind.NOREPEAT);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    Task task = task(corpus, dataset.workloads().getFirst());
    Table table =
        report.table(
            "Against a rebuild",
            "Recall is OFF's, at the default beam width. The large segment holds 90% of the documents, and ten small ones the rest.",
            "Index",
            "Seconds|%.1f",
            "Share of a rebuild|%.2f",
            "Recall@" + k + "|%.4f",
            "Vectors scored|%,.0f");
    try (Scratch rebuilt = Scratch.empty(cache);
        Scratch merged = Scratch.empty(cache)) {
      int large = corpus.size() - corpus.size() / 10;
      Progress.note("Indexing a large segment and ten small ones");
      try (Indexer indexer = new Indexer(merged.folder(), Layout.CATAPULT, corpus)) {
        indexer.flush(IntStream.range(0, large));
        for (int small = 0; small < SMALL_SEGMENTS; small++) {
          int remainder = small;
          indexer.flush(
              IntStream.range(large, corpus.size())
                  .filter(row -> row % SMALL_SEGMENTS == remainder));
        }
      }
      double merge =
          BuildCost.of(
                  merged.folder(), () -> Indexer.merge(merged.folder(), Layout.CATAPULT, corpus))
              .seconds();
      double rebuild =
          BuildCost.of(
                  rebuilt.folder(),
                  () -> Indexer.build(rebuilt.folder(), Layout.CATAPULT, corpus, 1))
              .seconds();
      addRow(table, "Rebuilt", rebuild, rebuild, rebuilt, task);
      addRow(table, "Large and small segments merged", merge, rebuild, merged, task);
      if (churn > 0) {
        double all = BuildCost.of(rebuilt.folder(), () -> churn(rebuilt, corpus)).seconds();
        addRow(
            table,
            "After " + churn + " rounds of churn (time for one)",
            all / churn,
            rebuild,
            rebuilt,
            task);
      }
    }
  }

  private void churn(Scratch index, Corpus corpus) throws IOException {
    Random random = new Random(1);
    try (Indexer indexer = new Indexer(index.folder(), Layout.CATAPULT, corpus);
        ProgressBar bar = Progress.bar("Churn", churn)) {
      for (int round = 0; round < churn; round++) {
        int[] rows = random.ints(0, corpus.size()).distinct().limit(corpus.size() / 10).toArray();
        indexer.delete(rows);
        indexer.flush(Arrays.stream(rows));
        indexer.mergeTo(1);
        bar.step();
      }
    }
  }

  private static void addRow(
      Table table, String name, double seconds, double rebuild, Scratch scratch, Task task)
      throws IOException {
    try (LuceneIndex index = LuceneIndex.open(new MMapDirectory(scratch.folder()))) {
      Point point = Passes.measure(EngineKind.OFF.on(index), task, Engine.DEFAULT_WIDTH);
      table.row(name, seconds, seconds / rebuild, point.recall(), point.scored());
    }
  }
}
