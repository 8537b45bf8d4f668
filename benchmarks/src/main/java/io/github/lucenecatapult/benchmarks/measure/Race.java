package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import me.tongfei.progressbar.ProgressBar;

/** Brackets the target recall for each engine, then times all those settings in alternation. */
public final class Race {
  private static final double[] FALLBACK_TARGETS = {0.9, 0.85};
  private static final double NEAR_MISS = 0.003;

  /** Which settings to time beside the bracket. */
  public enum Extra {
    /** The default settings of Lucene's HNSW and of the codec. */
    DEFAULTS,
    /** Narrower and wider beams, for a plot. */
    CURVE
  }

  private record Setting(Engine engine, int width) {}

  private final Cache cache;
  private final double target;
  private final int rounds;
  private final Set<Extra> extras;
  private final Set<Engine> compiled = new HashSet<>();

  public Race(Cache cache, double target, int rounds, Set<Extra> extras) {
    this.cache = cache;
    this.target = target;
    this.rounds = rounds;
    this.extras = extras;
  }

  /** The first engine is the baseline. */
  public Comparison run(List<Engine> engines, Task task) throws IOException {
    Map<Engine, Task> tasks = new LinkedHashMap<>();
    engines.forEach(engine -> tasks.put(engine, task));
    return run(tasks);
  }

  /** For engines that hold different documents, and so have the same queries but other answers. */
  public Comparison run(Map<Engine, Task> tasks) throws IOException {
    List<Engine> engines = List.copyOf(tasks.keySet());
    Function<Engine, Task> taskOf = engine -> Objects.requireNonNull(tasks.get(engine));
    Task task = taskOf.apply(engines.getFirst());
    double reachable = reachable(new WidthSearch(cache, engines.getFirst(), task), task.k());
    Map<Setting, List<Point>> timings = new LinkedHashMap<>();
    int hint = task.k();
    try (ProgressBar bar = Progress.bar("Finding widths: " + task.name(), engines.size())) {
      for (Engine engine : engines) {
        List<Integer> bracket =
            new WidthSearch(cache, engine, taskOf.apply(engine)).bracket(reachable, hint);
        hint = bracket.getFirst();
        for (int width : widths(engine, bracket, task.k())) {
          timings.put(new Setting(engine, width), new ArrayList<>());
        }
        bar.step();
      }
    }
    // Only now, since one engine's first queries can undo what was compiled for another.
    for (Engine engine : engines) {
      if (compiled.add(engine)) {
        Passes.compile(engine, taskOf.apply(engine), task.k());
      }
    }
    List<Setting> order = new ArrayList<>(timings.keySet());
    try (ProgressBar bar = Progress.bar("Timing: " + task.name(), (long) rounds * order.size())) {
      for (int round = 0; round < rounds; round++) {
        for (Setting setting : round % 2 == 0 ? order : order.reversed()) {
          Point point = Passes.run(setting.engine, taskOf.apply(setting.engine), setting.width);
          Objects.requireNonNull(timings.get(setting)).add(point);
          bar.step();
        }
      }
    }
    for (Engine engine : engines) {
      widenIfShort(engine, taskOf.apply(engine), timings, reachable);
    }
    return new Comparison(
        reachable, engines.stream().map(engine -> result(engine, timings, reachable)).toList());
  }

  /** Recall differs a little between kernels, so a cached bracket can end just under the target. */
  private void widenIfShort(
      Engine engine, Task task, Map<Setting, List<Point>> timings, double reachable)
      throws IOException {
    Comparison.Result result = result(engine, timings, reachable);
    Point widest = result.curve().getLast();
    if (result.atTarget().isEmpty() && widest.recall() > reachable - NEAR_MISS) {
      int width = WidthSearch.wider((int) widest.width());
      List<Point> points = new ArrayList<>();
      for (int round = 0; round < rounds; round++) {
        points.add(Passes.run(engine, task, width));
      }
      timings.put(new Setting(engine, width), points);
    }
  }

  private double reachable(WidthSearch baseline, int k) throws IOException {
    double best = baseline.recall(baseline.bracket(target, k).getLast());
    return best >= target
        ? target
        : Arrays.stream(FALLBACK_TARGETS).filter(lower -> lower <= best).findFirst().orElse(target);
  }

  private Set<Integer> widths(Engine engine, List<Integer> bracket, int k) {
    Set<Integer> widths = new TreeSet<>(bracket);
    if (extras.contains(Extra.CURVE)) {
      widths.addAll(List.of(k, Math.max(k, bracket.getFirst() / 2), 2 * bracket.getLast()));
    }
    if (extras.contains(Extra.DEFAULTS)
        && Stream.of(
                EngineKind.HNSW,
                EngineKind.OFF,
                EngineKind.NEIGHBORHOOD,
                EngineKind.SEARCHER,
                EngineKind.SEARCHER_OFF)
            .anyMatch(kind -> kind.title().equals(engine.name()))) {
      widths.add(Engine.DEFAULT_WIDTH);
    }
    return widths;
  }

  private static Comparison.Result result(
      Engine engine, Map<Setting, List<Point>> timings, double target) {
    List<Point> curve = new ArrayList<>();
    Optional<Point> atDefault = Optional.empty();
    double spread = 1;
    for (Map.Entry<Setting, List<Point>> timing : timings.entrySet()) {
      if (timing.getKey().engine.equals(engine)) {
        Point point = Point.median(timing.getValue());
        if (timing.getKey().width == Engine.DEFAULT_WIDTH) {
          atDefault = Optional.of(point);
        } else {
          curve.add(point);
        }
        var means = timing.getValue().stream().mapToDouble(Point::mean).summaryStatistics();
        spread = Math.max(spread, means.getMax() / means.getMin());
      }
    }
    return new Comparison.Result(
        engine.name(), curve, Point.atRecall(curve, target), atDefault, spread);
  }
}
