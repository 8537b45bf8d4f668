package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.CatapultRegistry;
import io.github.lucenecatapult.benchmarks.data.History;
import io.github.lucenecatapult.benchmarks.engine.BuildCost;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LuceneSearch;
import io.github.lucenecatapult.benchmarks.engine.Recording;
import io.github.lucenecatapult.benchmarks.engine.Recording.Refresh;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Timing;
import io.github.lucenecatapult.benchmarks.report.Chart;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Turns what {@link Compare} measures into a report. It opens with what this user would gain and
 * pay by switching, and there every speed-up stands in one row with the two recalls.
 */
final class Findings {

  final Report report;
  final Timings threads;
  final Timings qualifying;
  private final int k;
  private final Optional<Layout> today;
  private final Timings tuned;
  private final Timings fixed;
  private final Timings defaults;

  /** Takes the format of the user's index, if one is given. */
  Findings(Report report, int k, Optional<Layout> today) {
    this.report = report;
    this.k = k;
    this.today = today;
    String note =
        "Engines take turns of about 100 queries, on one thread. Times are microseconds. A speed-up is over the baseline, with its 95% interval; one whose interval holds 1 is a tie. Repeats are the rounds of this run or, with --pool, the runs; only an interval across runs says what another run will give. Processor time adds the background work, such as audits and links, to the mean.";
    fixed = new Timings(report.table("At one beam width", note));
    note += " A recall well above the target means that the narrowest beam is already there.";
    tuned = new Timings(report.table("At equal recall@" + k, note));
    note =
        "A query that names only k, or a target recall. Recalls differ, so read each speed-up with them. Reported is Catapult's own estimate of its recall.";
    defaults =
        new Timings(
            report.table("At their own settings", note),
            (row, timing) -> row.cell("Reported", "%.3f", timing.reportedRecall()));
    note = "The speed-up is over the same engine on one thread.";
    threads = new Timings(report.table("On more threads", note));
    note =
        "Each is tuned to the target, and timed once on the first queries. The fastest on floats and the fastest on codes are timed afresh above.";
    qualifying = new Timings(report.table("The search for the strongest Lucene", note));
  }

  /** Takes the width that all were given, or else 0. */
  void add(Comparison comparison, int width) {
    (width > 0 ? fixed : tuned).add(comparison);
    answer(comparison, width > 0 ? "width " + width : "recall " + comparison.target());
  }

  void addDefaults(Comparison comparison) {
    defaults.add(comparison);
    answer(comparison, "default settings");
  }

  private void answer(Comparison comparison, String where) {
    if (comparison.catapult().isEmpty()) {
      return;
    }
    String what = comparison.name() + ", at " + where;
    Optional<Timing> theirs = today.flatMap(format -> comparison.fastest(format::equals));
    if (theirs.isEmpty() || !theirs.get().equals(comparison.baseline())) {
      addRow(what, comparison, comparison.baseline());
    }
    theirs.ifPresent(timing -> addRow(what + ", against your format", comparison, timing));
    comparison
        .fastestPeer()
        .ifPresent(peer -> addRow(what + ", against other libraries", comparison, peer));
    for (Timing timing : comparison.timings()) {
      if (!comparison.reached(timing)) {
        report.say(
            "%s: %s never reaches recall %s (only %.3f), so it has no speed-up.",
            comparison.name(), timing.setting().name(), comparison.target(), timing.recall());
      }
    }
    if (comparison.target() > 0) {
      report.code =
          """
          config.setCodec(new CatapultCodec());                   // on the IndexWriterConfig
          IndexSearcher searcher = new CatapultSearcher(reader);  // or CatapultSearcher.factory()
          // Optional: without it, your queries run as they are, at default settings.
          Query query = new KnnFloatVectorQuery(field, vector, %d, filter,
              CatapultSearchStrategy.DEFAULT.withTargetRecall(%s));
          // The times at equal recall are with a fixed withBeamWidth(...), the Width below.
          // Start Java with --add-modules jdk.incubator.vector.
          """
              .formatted(k, comparison.target());
    }
  }

  private void addRow(String what, Comparison comparison, Timing rival) {
    Timing ours = comparison.catapult().orElseThrow();
    Optional<Timing> floats = comparison.fastest(Layout.HNSW::equals);
    String floatTime = floats.map(Findings::time).orElse("");
    opening(what, rival.setting().name(), time(rival), floatTime, time(ours))
        .cell("Over the baseline", "%s", comparison.speedUp(ours, rival))
        .cell(
            "Over float HNSW",
            "%s",
            floats.isEmpty() ? "" : comparison.speedUp(ours, floats.get()));
  }

  private Table opening(String what, String baseline, Object theirs, Object floats, Object ours) {
    return report
        .answer
        .row("", what)
        .cell("Baseline", baseline)
        .cell("It takes", "%,.1f", theirs)
        .cell("Float HNSW takes", "%,.1f", floats)
        .cell("Catapult takes", "%,.1f", ours);
  }

  private static String time(Timing timing) {
    return String.format(Locale.ROOT, "%,.0f us, recall %.3f", timing.mean(), timing.recall());
  }

  /** Takes the same engines' timings at other widths too. */
  void plot(Comparison comparison, List<Timing> others) {
    Chart chart =
        report.chart("Throughput: " + comparison.name(), "recall@" + k, "queries a second");
    Stream.concat(comparison.timings().stream(), others.stream())
        .sorted(Comparator.comparingDouble(timing -> timing.setting().width()))
        .forEach(t -> chart.point(t.setting().name(), t.recall(), 1e6 / t.mean()));
  }

  /** Takes the last comparison on these indexes, whose baseline the costs are held against. */
  void addCosts(String suffix, Map<String, BuildCost> byIndex, Optional<Comparison> last)
      throws IOException {
    String note =
        "Measured when each was built for the cache, so perhaps in an earlier run; bench build times them side by side. Lucene indexes are built on one core, the others on all.";
    byIndex.forEach(
        (index, cost) ->
            report
                .table("Indexes", note)
                .row("Index", index + suffix)
                .cell("Seconds", "%.1f", cost.seconds())
                .cell("CPU seconds", "%.1f", cost.cpuSeconds())
                .cell("MB", "%,.1f", cost.bytes() / 1e6)
                .cell("MB in memory", "%,.1f", cost.hotBytes() > 0 ? cost.hotBytes() / 1e6 : ""));
    Optional<Timing> ours = last.flatMap(Comparison::catapult);
    Optional<LuceneSearch> baseline = last.flatMap(c -> c.baseline().setting().engine().stock());
    if (ours.isEmpty() || baseline.isEmpty()) {
      return;
    }
    ours.get().setting().run(); // Other engines have cleared the registry since.
    BuildCost heap = new BuildCost(0, 0, 0, CatapultRegistry.shared().ramBytesUsed());
    Map<String, BuildCost> all = new HashMap<>(byIndex);
    all.merge(Layout.CATAPULT.title(), heap, BuildCost::plus);
    String rival = baseline.get().layout().title();
    addCost("MB to keep cached, and of heap" + suffix, rival, all, cost -> cost.hotBytes() / 1e6);
    addCost("MB on disk" + suffix, rival, all, cost -> cost.bytes() / 1e6);
    addCost("CPU seconds to build" + suffix, rival, all, BuildCost::cpuSeconds);
  }

  private void addCost(
      String what, String rival, Map<String, BuildCost> all, ToDoubleFunction<BuildCost> figure) {
    ToDoubleFunction<String> of =
        index -> all.containsKey(index) ? figure.applyAsDouble(all.get(index)) : Double.NaN;
    double theirs = of.applyAsDouble(rival);
    double floats = of.applyAsDouble(Layout.HNSW.title());
    double ours = of.applyAsDouble(Layout.CATAPULT.title());
    opening(what, rival, theirs, floats, ours)
        .cell("Over the baseline", "%s", share(ours / theirs))
        .cell("Over float HNSW", "%s", share(ours / floats));
  }

  private static String share(double ratio) {
    return Double.isFinite(ratio) ? String.format(Locale.ROOT, "%.2fx as much", ratio) : "";
  }

  void addUpkeep(String index, Recording.Log log) {
    List<Refresh> all = log.refreshes();
    List<Refresh> updates = all.subList(History.FILL_REFRESHES, all.size());
    String note =
        "Measured when each index was made for the cache. Seconds are totals. CPU is that of the whole process, background work included. Refreshes are medians, in milliseconds. Heap is the registry's, before any query.";
    double segments = updates.stream().mapToInt(Refresh::segments).average().orElseThrow();
    report
        .table("Keeping the index", note)
        .row("Index", index)
        .cell("Segments", "%.1f", segments)
        .cell("Writing", "%.1f", all.stream().mapToDouble(Refresh::writing).sum())
        .cell("Refreshing", "%.1f", all.stream().mapToDouble(Refresh::refreshing).sum())
        .cell("Merging", "%.1f", all.stream().mapToDouble(Refresh::merging).sum())
        .cell("Linking", "%.1f", all.stream().mapToDouble(Refresh::linking).sum())
        .cell("CPU", "%.1f", all.stream().mapToDouble(Refresh::cpu).sum())
        .cell("Refresh, filling", "%.1f", medianMillis(all.subList(0, History.FILL_REFRESHES)))
        .cell("Refresh, updating", "%.1f", medianMillis(updates))
        .cell("Heap MB", "%.1f", log.heapBytes() / 1e6);
  }

  private static double medianMillis(List<Refresh> refreshes) {
    double[] seconds = refreshes.stream().mapToDouble(Refresh::refreshing).toArray();
    return 1e3 * Timing.percentile(seconds, 0.5);
  }
}
