package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.CatapultSearchStrategy;
import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LuceneSearch;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Series;
import io.github.lucenecatapult.benchmarks.measure.Setting;
import io.github.lucenecatapult.benchmarks.measure.StrongestLucene;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.measure.Timing;
import io.github.lucenecatapult.benchmarks.measure.Turns;
import io.github.lucenecatapult.benchmarks.measure.WidthSearch;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.lucene.util.IOFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Engines in turns at equal recall. This is what {@code bench} does without a subcommand. */
@Command(name = "bench", description = "Catapult and its rivals at equal recall.")
public sealed class Compare extends Experiment permits Live {
  /** Of the tuned width, for the curves. */
  private static final double[] CURVE = {0.5, 2};

  @Option(
      names = "--engines",
      paramLabel = "NAME",
      split = ",",
      description = {
        "The first is the baseline. Default: lucene,catapult. lucene is the fastest stock Lucene for the data, on floats or in 8, 7 or 4 bits.",
        "Other rivals: hnsw, acorn, hnsw-m32, hnsw-int8, hnsw-int7, hnsw-int4, hnsw-int4-m32, hnsw-int2, hnsw-int1, jvector, jvector-pq; on one segment, if installed: hnswlib, hnswlib-m32, faiss-hnsw, faiss-hnsw-m32, faiss-ivf.",
        "CatapultSearcher: catapult (or searcher), searcher-off, searcher-labels, force-merged; in fewer bits: half, small, lean. The codec alone: neighborhood, off, cold, best-hit, labels, labels-off. CatapultKnnQuery: knn-query, hnsw-catapults."
      })
  private List<EngineKind> kinds = List.of(EngineKind.SEARCHER);

  @Option(
      names = "--segments",
      paramLabel = "N",
      split = ",",
      description =
          "Segments of an index that is not live; 1,10 runs both. Default: 1, or those of --index.")
  List<Integer> segmentCounts = new ArrayList<>();

  @Option(
      names = "--times",
      paramLabel = "N",
      description = "Run again on a corpus N times as large, made from this one.")
  private int times = 1;

  @Option(
      names = "--selectivity",
      description =
          "Give the first workload filters of five sizes: near the query, far from it, and anywhere.")
  boolean selectivity;

  @Option(
      names = "--width",
      paramLabel = "N",
      description =
          "Compare at this beam width, not at equal recall. Catapult also runs with the first engine's recall as its target.")
  private int width;

  @Option(
      names = "--targets",
      paramLabel = "R",
      split = ",",
      description = "Also let Catapult find its own effort for each of these recalls.")
  private List<Double> targets = new ArrayList<>();

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Also time each engine on N threads. A live index then holds still.")
  int threads = 1;

  @Option(names = "--brief", description = "Leave out the default settings and the curves.")
  boolean brief;

  @Option(
      names = "--prepare",
      description =
          "Only fill the cache with indexes, exact answers and tuned widths. Several runs may do so at once.")
  private boolean prepare;

  @Option(
      names = "--pool",
      description =
          "Pool the times with those of earlier such runs in --out, for intervals across runs.")
  private boolean pool;

  public Compare(Cache cache) {
    super(cache, WorkloadKind.ZIPF, WorkloadKind.NOREPEAT);
  }

  @Override
  final void run(Dataset dataset, Report report) throws IOException {
    try {
      for (double target : targets) {
        var _ = CatapultSearchStrategy.DEFAULT.withTargetRecall(target);
      }
    } catch (IllegalArgumentException e) {
      throw new BadInputException("--targets: " + e.getMessage(), e);
    }
    if (dataset.corpus().hasParents() && (selectivity || times > 1)) {
      throw new BadInputException("--selectivity and --times are not for documents with parents");
    }
    Findings findings = new Findings(report, k, today);
    for (int factor : IntStream.of(1, times).distinct().toArray()) {
      Corpus corpus = factor == 1 ? dataset.corpus() : dataset.corpus().enlarged(factor);
      List<Workload> workloads =
          selectivity
              ? Selectivity.of(
                  corpus, dataset.workloads().getFirst(), 2L * Math.max(learn, measure))
              : dataset.workloads();
      run(corpus, workloads, factor == 1 ? "" : ", " + factor + " times as large", findings);
    }
  }

  /** Compares the engines on each index of this corpus. The suffix goes after a workload's name. */
  void run(Corpus corpus, List<Workload> workloads, String suffix, Findings findings)
      throws IOException {
    for (int segments : segmentCounts.isEmpty() ? List.of(corpus.segments()) : segmentCounts) {
      String index = suffix + (segments == 1 ? "" : ", " + segments + " segments");
      try (Engines engines = new Engines(cache, corpus, segments, null)) {
        Optional<Comparison> last = Optional.empty();
        for (Workload workload : workloads) {
          Task task = task(corpus, workload);
          last = compare(task.name() + index, engines, _ -> task, findings);
          if (last.isPresent() && !brief) {
            findings.plot(last.get(), curves(last.get()));
          }
          if (last.isPresent() && !selectivity) {
            findings.report.say(
                "%s: %.0f%% of the queries are exact repeats.",
                task.name() + index, 100 * task.exactRepeats());
          }
        }
        findings.addCosts(index, engines.costs, last);
      }
    }
  }

  /** Times one workload on one index, unless the run only prepares the cache. */
  final Optional<Comparison> compare(
      String name, Engines engines, IOFunction<EngineKind, Task> tasks, Findings findings)
      throws IOException {
    List<EngineKind> field = field();
    Task task = tasks.apply(field.getFirst());
    WidthSearch widths = new WidthSearch(cache, recall);
    widths = width > 0 ? widths : widths.within(engines.get(field.getFirst()), task);
    List<Setting> settings = new ArrayList<>();
    for (EngineKind kind : field) {
      Engine engine = engines.get(kind);
      if (width > 0) {
        settings.add(new Setting(engine, tasks.apply(kind), width));
      } else if (kind == EngineKind.LUCENE) {
        StrongestLucene lucene = StrongestLucene.tune(widths, engines, task);
        if (!prepare) {
          List<Setting> entrants = lucene.entrants();
          var first = pool ? new Series(folder()).once(name, entrants) : Turns.run(entrants, 1);
          List<Timing> heat = first.stream().sorted(Comparator.comparing(Timing::mean)).toList();
          findings.qualifying.add(new Comparison(name, 0, heat));
          settings.addAll(lucene.finalists(heat));
        }
      } else {
        settings.add(widths.tune(engine, tasks.apply(kind)));
      }
    }
    WidthSearch search = widths;
    IOFunction<Engine, Setting> tuner =
        engine -> width > 0 ? new Setting(engine, task, width) : search.tune(engine, task);
    if (field.stream().allMatch(kind -> kind.stock().isEmpty())
        && settings.stream().allMatch(setting -> setting.engine().learns())) {
      settings.add(tuner.apply(engines.get(EngineKind.HNSW))); // Heats need a rival for their pace.
    }
    settings.addAll(guests(engines, tuner));
    if (width > 0) {
      double reached = Math.max(0.01, settings.getFirst().run().recall());
      settings.add(aimingAt(reached, engines, task));
    }
    if (prepare) {
      return Optional.empty();
    }
    if (widths.target() < recall) {
      findings.report.say(
          "%s: %s cannot reach recall %s, so the comparison is at %s.",
          name, engines.get(field.getFirst()).name(), recall, widths.target());
    }
    Comparison comparison = race(name, width > 0 ? 0 : widths.target(), settings);
    findings.add(comparison, width);
    if (threads > 1) {
      List<Setting> pairs = new ArrayList<>();
      for (Setting one : settings) {
        pairs.addAll(List.of(one, new Setting(one.engine(), one.task(), one.width(), threads)));
      }
      List<Timing> timings = race(name, 0, pairs).timings();
      for (int i = 0; i < timings.size(); i += 2) {
        findings.threads.add(new Comparison(name, 0, timings.subList(i, i + 2)));
      }
    }
    List<Setting> own = brief && targets.isEmpty() ? List.of() : ownSettings(engines, tasks);
    if (!own.isEmpty()) {
      findings.addDefaults(race(name, 0, own));
    }
    return Optional.of(comparison);
  }

  private Comparison race(String name, double target, List<Setting> all) throws IOException {
    List<Setting> settings = all.stream().distinct().toList();
    return pool
        ? new Comparison(name, target, new Series(folder()).add(name, settings, rounds))
        : time(name, target, settings);
  }

  /** Catapult alone has nothing to be compared with, so the strongest Lucene is put before it. */
  private List<EngineKind> field() {
    return kinds.equals(List.of(EngineKind.SEARCHER))
        ? List.of(EngineKind.LUCENE, EngineKind.SEARCHER)
        : kinds;
  }

  /** Engines that take part though {@code --engines} does not name them. */
  List<Setting> guests(Engines engines, IOFunction<Engine, Setting> tuner) throws IOException {
    return today.isEmpty()
        ? List.of()
        : List.of(tuner.apply(engines.get(LuceneSearch.of(today.get()))));
  }

  /** The engines as a query that names only k, or a target recall, finds them. */
  private List<Setting> ownSettings(Engines engines, IOFunction<EngineKind, Task> tasks)
      throws IOException {
    Task task = tasks.apply(EngineKind.HNSW);
    List<Setting> settings = new ArrayList<>();
    for (Layout layout : List.of(today.orElse(Layout.HNSW), Layout.HNSW)) {
      settings.add(new Setting(engines.get(new LuceneSearch(layout, false, 0)), task, 0));
    }
    for (EngineKind kind : brief ? List.<EngineKind>of() : kinds) {
      if (kind.layout().filter(Layout::isCatapult).isPresent()) {
        settings.add(new Setting(engines.get(kind), tasks.apply(kind), Engine.DEFAULT_WIDTH));
      }
    }
    for (double target : targets) {
      settings.add(aimingAt(target, engines, task));
    }
    return settings;
  }

  private Setting aimingAt(double target, Engines engines, Task task) throws IOException {
    EngineKind kind =
        kinds.contains(EngineKind.SEARCHER) ? EngineKind.SEARCHER : EngineKind.NEIGHBORHOOD;
    return new Setting(engines.aimingAt(kind, target), task, Engine.DEFAULT_WIDTH);
  }

  /** The same engines at other widths, in one round. */
  private List<Timing> curves(Comparison comparison) throws IOException {
    List<Timing> points = new ArrayList<>();
    for (double factor : CURVE) {
      List<Setting> scaled =
          comparison.timings().stream()
              .map(Timing::setting)
              .filter(setting -> setting.width() != Engine.DEFAULT_WIDTH)
              .map(s -> new Setting(s.engine(), s.task(), Math.max(k, factor * s.width())))
              .toList();
      points.addAll(Turns.run(scaled, 1));
    }
    return points;
  }
}
