package io.github.lucenecatapult.benchmarks.experiment;

import static java.util.function.Predicate.not;

import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Comparison.Result;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.report.Report;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The top of a report: what this user would gain and pay by switching, and how to switch. */
final class Answer {

  private final Report report;
  private final int k;

  Answer(Report report, int k) {
    this.report = report;
    this.k = k;
  }

  /** The engine that a user is advised to run, if it took part and is not the baseline. */
  static Optional<EngineKind> subject(Comparison comparison) {
    return Stream.of(EngineKind.SEARCHER, EngineKind.NEIGHBORHOOD)
        .filter(kind -> comparison.of(kind).filter(not(comparison.baseline()::equals)).isPresent())
        .findFirst();
  }

  void addSpeed(String name, Comparison comparison) {
    Optional<Result> subject = subject(comparison).flatMap(comparison::of);
    if (subject.isEmpty()) {
      return;
    }
    Result ours = subject.get();
    Result baseline = comparison.baseline();
    report.nameBaseline(comparison.results().getFirst().engine());
    addTimes(
        name + ", at default settings",
        comparison.results().getFirst().atDefault(),
        ours.atDefault());
    addTimes(name + ", at recall " + comparison.target(), baseline.atTarget(), ours.atTarget());
    if (ours.atTarget().isEmpty() || baseline.atTarget().isEmpty()) {
      Result failed = ours.atTarget().isEmpty() ? ours : baseline;
      Point widest = failed.curve().getLast();
      report.say(
          "%s: %s never reaches recall %s (%.3f at width %.0f), so there is no speed-up to state.",
          name, failed.engine(), comparison.target(), widest.recall(), widest.width());
      return;
    }
    report.say(
        "%s: Catapult has %.1fx the throughput of %s at recall@%d = %s, with a fixed withBeamWidth(%.0f). A target recall finds the width by itself.",
        name,
        comparison.speedUp(ours).orElseThrow(),
        baseline.engine(),
        k,
        comparison.target(),
        Math.ceil(ours.atTarget().orElseThrow().width()));
    Result fastest =
        Collections.min(comparison.results(), Comparator.comparingDouble(Comparison::mean));
    if (!fastest.equals(ours)) {
      report.say(
          "%s: the fastest is %s, at %.1fx.",
          name, fastest.engine(), comparison.speedUp(fastest).orElseThrow());
    }
    addCode(comparison.target());
  }

  private void addTimes(String what, Optional<Point> baseline, Optional<Point> ours) {
    if (baseline.isPresent() && ours.isPresent()) {
      report.answer(
          what,
          time(baseline.get()),
          time(ours.get()),
          gain(baseline.get().mean() / ours.get().mean(), "faster", "slower"));
    }
  }

  private static String time(Point point) {
    return String.format(Locale.ROOT, "%,.0f us, recall %.3f", point.mean(), point.recall());
  }

  /**
   * @param heapBytes what the registry holds after the queries
   */
  void addCosts(String suffix, BuildCost baseline, BuildCost ours, long heapBytes) {
    addCost(
        "Memory to keep cached, and heap" + suffix,
        "%,.1f MB",
        baseline.hotBytes() / 1e6,
        (ours.hotBytes() + heapBytes) / 1e6);
    addCost("Disk" + suffix, "%,.1f MB", baseline.bytes() / 1e6, ours.bytes() / 1e6);
    addCost("CPU time to build" + suffix, "%,.1f s", baseline.cpuSeconds(), ours.cpuSeconds());
  }

  private void addCost(String what, String format, double baseline, double ours) {
    report.answer(
        what,
        String.format(Locale.ROOT, format, baseline),
        String.format(Locale.ROOT, format, ours),
        gain(baseline / ours, "less", "as much"));
  }

  private static String gain(double ratio, String better, String worse) {
    return Double.isFinite(ratio) && ratio > 0
        ? String.format(
            Locale.ROOT, "%.2fx %s", Math.max(ratio, 1 / ratio), ratio >= 1 ? better : worse)
        : "";
  }

  private void addCode(double recall) {
    report.code(
        """
        config.setCodec(new CatapultCodec());                   // on the IndexWriterConfig
        IndexSearcher searcher = new CatapultSearcher(reader);  // or CatapultSearcher.factory()
        // Optional: without it, your queries run as they are, at default settings.
        Query query = new KnnFloatVectorQuery(field, vector, %d, filter,
            CatapultSearchStrategy.DEFAULT.withTargetRecall(%s));
        // Start Java with --add-modules jdk.incubator.vector.
        """
            .formatted(k, recall));
  }
}
