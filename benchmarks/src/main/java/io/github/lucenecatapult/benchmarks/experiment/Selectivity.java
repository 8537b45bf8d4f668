package io.github.lucenecatapult.benchmarks.experiment;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Dataset;
import io.github.lucenecatapult.benchmarks.data.Filter;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.data.WorkloadKind;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Engines;
import io.github.lucenecatapult.benchmarks.measure.Comparison;
import io.github.lucenecatapult.benchmarks.measure.Point;
import io.github.lucenecatapult.benchmarks.measure.Race;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.report.Chart;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.report.Table;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.util.FixedBitSet;
import picocli.CommandLine.Command;

/** Filters of five sizes that lie near the query, far from it, or anywhere. */
@Command(name = "selectivity", description = "Filtered search by the filter's size and place.")
public final class Selectivity extends Experiment {
  private static final double[] PERCENTAGES = {90, 50, 10, 1, 0.1};
  private static final int ANCHORS = 32;

  private enum Place {
    NEAR,
    UNRELATED,
    FAR
  }

  public Selectivity(Cache cache) {
    super(cache, WorkloadKind.NOREPEAT);
    learn = 400;
    measure = 200;
  }

  @Override
  void run(Dataset dataset, Report report) throws IOException {
    Corpus corpus = dataset.corpus();
    List<Request> all = dataset.workloads().getFirst().stream();
    List<Request> stream =
        all.subList(0, (int) Math.min(all.size(), 2L * Math.max(learn, measure)));
    List<float[]> anchors = stream.stream().limit(ANCHORS).map(Request::vector).toList();
    List<int[]> rankings = anchors.stream().map(anchor -> byDistance(corpus, anchor)).toList();
    Table table =
        report.table(
            "At equal recall@" + k,
            "Each query is assigned to the nearest of %d anchors. Its filter is a bit set of the documents nearest to that anchor, or farthest from it, or of random ones. The speed-up is over the faster of Lucene's two strategies. Times are microseconds."
                .formatted(anchors.size()),
            "Accepted|%.1f%%",
            "Place",
            "Speed-up|%.2fx",
            "Target|%.2f",
            "Catapult|%,.0f",
            "Lucene|%,.0f",
            "ACORN|%,.0f",
            "Catapult's recall|%.3f");
    Chart chart =
        report.chart(
            Chart.Style.BARS,
            "Speed-up over Lucene's faster strategy",
            "documents accepted",
            "speed-up");
    try (Engines engines = new Engines(cache, corpus, 1)) {
      List<Engine> field =
          engines.get(List.of(EngineKind.HNSW, EngineKind.ACORN, EngineKind.NEIGHBORHOOD));
      // From the widest filter down, so that the first cell warms the JIT on a graph walk.
      Race race = race();
      for (double percentage : PERCENTAGES) {
        int size = Math.max(1, (int) (corpus.size() * percentage / 100));
        for (Place place : Place.values()) {
          Random random = new Random(1);
          List<Filter> filters =
              rankings.stream().map(ranking -> filter(ranking, size, place, random)).toList();
          List<Request> requests =
              stream.stream()
                  .map(
                      r ->
                          new Request(
                              r.vector(), filters.get(nearest(corpus, anchors, r.vector()))))
                  .toList();
          String where = place.name().toLowerCase(Locale.ROOT);
          Task task = task(corpus, new Workload(percentage + "%, " + where, requests));
          Comparison comparison = race.run(field, task);
          Optional<Point> ours = comparison.atTarget(EngineKind.NEIGHBORHOOD);
          Optional<Double> speedUp =
              comparison.of(EngineKind.NEIGHBORHOOD).flatMap(comparison::speedUp);
          table.row(
              percentage,
              where,
              speedUp,
              comparison.target(),
              ours.map(Point::mean),
              comparison.atTarget(EngineKind.HNSW).map(Point::mean),
              comparison.atTarget(EngineKind.ACORN).map(Point::mean),
              ours.map(Point::recall));
          chart.bar(where, percentage + "%", speedUp.orElse(0.0));
        }
      }
    }
  }

  private static int[] byDistance(Corpus corpus, float[] anchor) {
    // Scores are not negative, so their bits sort as they do.
    return IntStream.range(0, corpus.size())
        .mapToLong(row -> ((long) -Float.floatToIntBits(corpus.score(anchor, row)) << 32) | row)
        .sorted()
        .mapToInt(key -> (int) key)
        .toArray();
  }

  private static int nearest(Corpus corpus, List<float[]> anchors, float[] query) {
    return IntStream.range(0, anchors.size())
        .boxed()
        .max(Comparator.comparingDouble(i -> corpus.similarity().compare(query, anchors.get(i))))
        .orElseThrow();
  }

  private static Filter filter(int[] ranking, int size, Place place, Random random) {
    IntStream ranks =
        switch (place) {
          case NEAR -> IntStream.range(0, size);
          case FAR -> IntStream.range(ranking.length - size, ranking.length);
          case UNRELATED -> random.ints(0, ranking.length).distinct().limit(size);
        };
    FixedBitSet rows = new FixedBitSet(ranking.length);
    ranks.forEach(rank -> rows.set(ranking[rank]));
    return Filter.ofRows(rows);
  }
}
