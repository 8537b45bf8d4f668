package io.github.lucenecatapult.opensearch;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** The queries of one workload of {@link LatencyBenchmark}, and their true answers. */
final class QueryStream {
  static final int K = 10;

  /** What a contender sends with each vector. */
  record Form(String index, String parameters, boolean source) {}

  record Answer(int query, List<Integer> ids, long nanos) {}

  final String name;
  private final TimedClient client;
  private final float[][] docs;
  private final float[][] queries;
  private final float[] kthScores;

  /** The vectors as JSON, made ahead so that the clients leave the cores to the node. */
  private final String[] json;

  QueryStream(String name, TimedClient client, float[][] docs, float[][] queries) {
    this.name = name;
    this.client = client;
    this.docs = docs;
    this.queries = queries;
    this.kthScores = new float[queries.length];
    this.json = Arrays.stream(queries).map(Arrays::toString).toArray(String[]::new);
  }

  /** Finds the true answers, for the queries whose recall will be asked for. */
  void solve(int from, int to) {
    float[][] part = Arrays.copyOfRange(queries, from, to);
    System.arraycopy(
        Vectors.kthScores(docs, COSINE, part, K, id -> true), 0, kthScores, from, part.length);
  }

  List<Answer> send(Form form, int from, int to, int clients) throws Exception {
    Answer[] answers = new Answer[to - from];
    AtomicInteger next = new AtomicInteger(from);
    Callable<Void> sender =
        () -> {
          for (int q = next.getAndIncrement(); q < to; q = next.getAndIncrement()) {
            String body =
                """
                {"_source": %s, "size": %d, "query": {"knn": {"v": {"vector": %s, "k": %d%s}}}}"""
                    .formatted(form.source, K, json[q], K, form.parameters);
            long start = System.nanoTime();
            byte[] response = client.search(form.index, body);
            long nanos = System.nanoTime() - start;
            answers[q - from] = new Answer(q, TimedClient.ids(response), nanos);
          }
          return null;
        };
    try (ExecutorService threads = Executors.newFixedThreadPool(clients)) {
      for (Future<Void> done : threads.invokeAll(Collections.nCopies(clients, sender))) {
        done.get();
      }
    }
    return List.of(answers);
  }

  double recall(List<Answer> answers) {
    long found = 0;
    for (Answer answer : answers) {
      found +=
          Vectors.countTrue(
              docs, COSINE, queries[answer.query], kthScores[answer.query], answer.ids);
    }
    return found / (double) (K * answers.size());
  }
}
