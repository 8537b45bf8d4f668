package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.LuceneIndex;
import io.github.lucenecatapult.benchmarks.engine.PageCountingDirectory;
import io.github.lucenecatapult.benchmarks.measure.Passes;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.PageCache;
import io.github.lucenecatapult.benchmarks.support.Positive;
import io.github.lucenecatapult.benchmarks.support.Progress;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.apache.lucene.store.MMapDirectory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What a query reads when the index does not fit in memory. */
@Command(name = "disk", description = "Pages that a query touches, and latency from disk.")
public final class Disk extends Experiment {
  private static final String CODES = "cvc";
  private static final int COUNTED_QUERIES = 300;

  @Option(
      names = "--evictions",
      paramLabel = "N",
      converter = Positive.class,
      description = "Queries to time, each after an eviction. Default: ${DEFAULT-VALUE}.")
  private int evictions = 20;

  public Disk(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.NOREPEAT);
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Table pages =
        report.table(
            "Distinct 4 KiB pages for a query",
            "Each engine at the narrowest width that reaches recall "
                + recall
                + ". The codes (.cvc) are meant to stay in memory.",
            "Workload",
            "Engine",
            "Outside the codes|%.1f",
            "Share of HNSW's|%.3f",
            "By file");
    Table latency =
        report.table(
            "Latency after eviction",
            "Before each query the index's files are dropped from the page cache; the disk's own cache is not. Times are milliseconds.",
            "Workload",
            "Engine",
            "Evicted",
            "Median|%.2f",
            "Slowest|%.2f");
    Progress.note(
        "Pages are counted on the portable kernels, as the library will remark; times are not.");
    if (!PageCache.canEvict()) {
      report.say("Latency after eviction is measured on Linux only.");
    }
    try (Engines engines = new Engines(cache, dataset.corpus(), 1)) {
      for (Workload workload : dataset.workloads()) {
        Task task = task(dataset.corpus(), workload);
        double hnsw = Double.NaN;
        for (EngineKind kind : List.of(EngineKind.HNSW, EngineKind.COLD, EngineKind.NEIGHBORHOOD)) {
          Progress.note("Counting " + kind.title() + ": " + task.name());
          Engine engine = engines.get(kind);
          int width = width(engine, task);
          Path folder = engines.built(kind.layout().orElseThrow()).folder();
          // The copy has the same segment id, so it shares what this engine learns on the original.
          try (Scratch copy = Scratch.copyOf(cache, folder)) {
            Passes.compile(engine, task, width);
            Passes.prepare(engine, task, width);
            Map<String, Double> counts = count(kind, copy, task, width);
            double outside =
                counts.values().stream().mapToDouble(n -> n).sum()
                    - counts.getOrDefault(CODES, 0.0);
            hnsw = kind == EngineKind.HNSW ? outside : hnsw;
            StringJoiner byFile = new StringJoiner(", ");
            counts.forEach(
                (file, count) -> byFile.add(String.format(Locale.ROOT, ".%s %.1f", file, count)));
            pages.row(task.name(), kind.title(), outside, outside / hnsw, byFile.toString());
            for (boolean keepCodes :
                kind == EngineKind.HNSW ? List.of(false) : List.of(false, true)) {
              if (PageCache.canEvict()) {
                Passes.prepare(engine, task, width);
                double[] millis = timeEvicted(kind, copy, task, width, keepCodes);
                latency.row(
                    task.name(),
                    kind.title(),
                    keepCodes ? "all but the codes" : "all files",
                    Point.median(millis),
                    Arrays.stream(millis).max().orElseThrow());
              }
            }
          }
        }
      }
    }
  }

  private Map<String, Double> count(EngineKind kind, Scratch copy, Task task, int width)
      throws IOException {
    PageCountingDirectory directory = new PageCountingDirectory(new MMapDirectory(copy.folder()));
    List<Request> requests = task.measured().stream().limit(COUNTED_QUERIES).toList();
    Map<String, Double> means = new TreeMap<>();
    try (LuceneIndex index = LuceneIndex.open(directory)) {
      Engine engine = kind.on(index);
      directory.takeCounts();
      for (Request request : requests) {
        engine.search(request, k, width);
        directory
            .takeCounts()
            .forEach(
                (file, count) -> means.merge(file, (double) count / requests.size(), Double::sum));
      }
    }
    return means;
  }

  private double[] timeEvicted(
      EngineKind kind, Scratch copy, Task task, int width, boolean keepCodes) throws IOException {
    double[] millis = new double[Math.min(evictions, task.measured().size())];
    for (int i = 0; i < millis.length; i++) {
      // Opened anew for each query, since pages that a reader has touched cannot be evicted.
      MMapDirectory directory = new MMapDirectory(copy.folder());
      directory.setPreload((name, _) -> keepCodes && name.endsWith(CODES));
      try (LuceneIndex index = LuceneIndex.open(directory)) {
        for (Path file : Scratch.files(copy.folder())) {
          if (!(keepCodes && file.toString().endsWith(CODES))) {
            PageCache.evict(file);
          }
        }
        millis[i] =
            1e3 * Passes.replay(kind.on(index), task.measured().subList(i, i + 1), k, width);
      }
    }
    return millis;
  }
}
