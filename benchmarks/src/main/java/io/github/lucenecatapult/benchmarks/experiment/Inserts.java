package io.github.lucenecatapult.benchmarks.experiment;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import io.github.lucenecatapult.benchmarks.engine.Indexer;
import io.github.lucenecatapult.benchmarks.engine.Layout;
import io.github.lucenecatapult.benchmarks.engine.LuceneIndex;
import io.github.lucenecatapult.benchmarks.measure.ExactAnswers;
import io.github.lucenecatapult.benchmarks.measure.Setting;
import io.github.lucenecatapult.benchmarks.measure.Task;
import io.github.lucenecatapult.benchmarks.measure.Timing;
import io.github.lucenecatapult.benchmarks.report.Report;
import io.github.lucenecatapult.benchmarks.support.Progress;
import io.github.lucenecatapult.benchmarks.support.Scratch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The paper's cache experiment: batches of documents arrive between the queries. */
final class Inserts {
  private static final int QUERIES_PER_BATCH = 50;
  private static final int BATCH = 5000;
  private static final int MAX_SEGMENTS = 10;

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Cached(float[] query, int[] hits) {}

  private final Experiment run;
  private final Corpus corpus;
  private final float threshold;

  /** Proximity's cache of results. It holds every query that missed. */
  private final List<Cached> proximity = new ArrayList<>();

  private final Map<String, List<Double>> recalls = new TreeMap<>();

  private Inserts(Experiment run, Corpus corpus, float threshold) {
    this.run = run;
    this.corpus = corpus;
    this.threshold = threshold;
  }

  static void run(Experiment run, Corpus corpus, Workload workload, Report report)
      throws IOException {
    refuse(
        corpus.hasParents() || workload.stream().stream().anyMatch(r -> r.filter() != null),
        "--inserts takes neither filters nor parents: the cache knows of none");
    int start = Math.ceilDiv(corpus.size(), 4);
    int batch = Math.min(BATCH, Math.ceilDiv(corpus.size(), 20));
    int batches = Math.max(1, Math.ceilDiv(corpus.size() - start, batch));
    int queries = batches * QUERIES_PER_BATCH;
    Task task = Task.of(run.cache, corpus.first(start), workload, run.learn, queries, run.k);
    float threshold = threshold(corpus, task.learning());
    String note =
        "The index starts with %,d documents and learns from %,d queries. In the growing run %,d more arrive before every %d queries. Proximity's threshold, a score of %.4f, is the median for a learning query and its nearest earlier one."
            .formatted(start, task.learning().size(), batch, QUERIES_PER_BATCH, threshold);
    for (boolean growing : List.of(false, true)) {
      Progress.note(growing ? "Searching while documents arrive" : "Searching a static index");
      var recalls = new Inserts(run, corpus, threshold).play(task, start, growing ? batch : 0);
      for (String engine : recalls.keySet()) {
        double[] values = recalls.get(engine).stream().mapToDouble(r -> r).toArray();
        report
            .table("Recall@" + run.k + " at default settings", note)
            .row("Index", growing ? "growing" : "static")
            .cell("Engine", engine)
            .cell("Queries", "%,.0f", values.length)
            .cell("Mean recall", "%.3f", Arrays.stream(values).average().orElseThrow())
            .cell("Median recall", "%.2f", Timing.percentile(values, 0.5));
      }
    }
  }

  private static float threshold(Corpus corpus, List<Request> learning) {
    int half = Math.ceilDiv(learning.size(), 2);
    List<Request> later = learning.subList(learning.size() - half, learning.size());
    float[][] earlier = learning.stream().limit(half).map(Request::vector).toArray(float[][]::new);
    var best = ExactAnswers.best(new Corpus("", earlier, List.of(), corpus.similarity()), later, 1);
    return (float)
        Timing.percentile(best.stream().mapToDouble(hits -> hits[0].score).toArray(), 0.5);
  }

  /** Each measured query's recall, by engine. */
  private Map<String, List<Double>> play(Task task, int start, int batch) throws IOException {
    try (Scratch scratch = Scratch.empty(run.cache);
        Indexer indexer = new Indexer(scratch.folder(), Layout.CATAPULT, corpus)) {
      indexer.flush(IntStream.range(0, start));
      try (LuceneIndex index = indexer.refresh()) {
        new Setting(EngineKind.NEIGHBORHOOD.on(index), task, Engine.DEFAULT_WIDTH).prepare();
        Engine off = EngineKind.OFF.on(index);
        for (Request request : task.learning()) {
          lookUp(request, off.search(request, run.k, Engine.DEFAULT_WIDTH));
        }
      }
      int size = start;
      for (int from = 0; from < task.measured().size(); from += QUERIES_PER_BATCH) {
        int grown = Math.min(corpus.size(), size + batch);
        indexer.flush(IntStream.range(size, grown));
        indexer.mergeTo(MAX_SEGMENTS);
        size = grown;
        try (LuceneIndex index = indexer.refresh()) {
          ask(index, size, task.measured().stream().skip(from).limit(QUERIES_PER_BATCH).toList());
        }
      }
    }
    return recalls;
  }

  private void ask(LuceneIndex index, int size, List<Request> requests) throws IOException {
    int k = run.k;
    ExactAnswers answers = ExactAnswers.compute(corpus.first(size), requests, k);
    Engine off = EngineKind.OFF.on(index);
    Engine learner = EngineKind.NEIGHBORHOOD.on(index);
    for (int i = 0; i < requests.size(); i++) {
      Request request = requests.get(i);
      int[] plain = off.search(request, k, Engine.DEFAULT_WIDTH);
      Optional<int[]> cached = lookUp(request, plain);
      note(off.name(), answers.recall(i, plain, k));
      note(learner.name(), answers.recall(i, learner.search(request, k, Engine.DEFAULT_WIDTH), k));
      note("Proximity", answers.recall(i, cached.orElse(plain), k));
      if (cached.isPresent()) {
        note("Proximity, cache hits only", answers.recall(i, cached.get(), k));
      }
    }
  }

  /** The hits of the nearest cached query, if that is close enough. Otherwise it caches these. */
  private Optional<int[]> lookUp(Request request, int[] hits) {
    ToDoubleFunction<Cached> score =
        each -> corpus.similarity().compare(request.vector(), each.query);
    Optional<Cached> nearest =
        proximity.stream()
            .filter(each -> score.applyAsDouble(each) >= threshold)
            .max(Comparator.comparingDouble(score));
    if (nearest.isEmpty()) {
      proximity.add(new Cached(request.vector(), hits));
    }
    return nearest.map(Cached::hits);
  }

  private void note(String engine, double value) {
    recalls.computeIfAbsent(engine, _ -> new ArrayList<>()).add(value);
  }
}
