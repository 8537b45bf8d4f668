package io.github.lucenecatapult.opensearch;

import static io.github.lucenecatapult.opensearch.QueryStream.K;
import static org.junit.Assert.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import io.github.lucenecatapult.opensearch.QueryStream.Answer;
import io.github.lucenecatapult.opensearch.QueryStream.Form;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

/**
 * End-to-end latency and throughput beside the k-NN plugin's Lucene engine, on live shards in one
 * node. Its name keeps it out of ordinary builds; docs/opensearch.md has the method.
 */
@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class LatencyBenchmark {
  private static final double TARGET_RECALL = 0.95;
  private static final int MAX_EF_SEARCH = 512;
  private static final int WARM_UP_REQUESTS = 3_000;
  private static final int CLIENTS = 4;
  private static final int BLOCK = 100;
  private static final int DOCS_PER_REFRESH = 10_000;
  private static final int UPDATES_PER_BLOCK = 100;

  // Where the parts of the query stream end: learning, tuning, latency, throughput.
  private static final int LEARNED = 2_000;
  private static final int TUNED = 2_500;
  private static final int TIMED = 3_500;
  private static final int END = 4_100;

  /** Each has an index of its own, or another mode on one. */
  private record Contender(String name, String index, String mode) {}

  private static final Contender KNN = new Contender("k-NN, Lucene engine", "knn", "off");
  private static final Contender OFF = new Contender("Catapult, mode off", "catapult", "off");
  private static final Contender ON = new Contender("Catapult", "catapult", "neighborhood");

  /** Does all that the others do, except search and fetch. */
  private static final Contender EMPTY = new Contender("empty index", "empty", "off");

  private static final List<String> FILLED = List.of(KNN.index, ON.index);

  private static float[][] docs;
  private static LocalCluster cluster;
  private static Rest rest;
  private static TimedClient client;
  private static int nextUpdate;

  @BeforeClass
  public static void startNode() throws Exception {
    docs = Vectors.read(Vectors.required("catapult.docs"), Integer.MAX_VALUE);
    Path dir = Path.of(Vectors.required("catapult.dir")).toAbsolutePath();
    cluster = new LocalCluster("benchmark", 1, dir, "-Xms4g -Xmx4g");
    cluster.installWithKnn();
    cluster.start();
    rest = cluster.client();
    client = cluster.timedClient();
  }

  @AfterClass
  public static void stopNode() throws IOException {
    if (client != null) {
      client.close();
      rest.close();
    }
    if (cluster != null) {
      cluster.close();
    }
  }

  /** Builds whichever indexes the folder does not have yet. */
  @Test
  public void step1Index() throws Exception {
    build(EMPTY.index, 0);
    try (ExecutorService threads = Executors.newFixedThreadPool(FILLED.size())) {
      List<Callable<Integer>> builds =
          FILLED.stream().<Callable<Integer>>map(index -> () -> build(index, docs.length)).toList();
      for (Future<Integer> count : threads.invokeAll(builds)) {
        assertEquals(docs.length, (int) count.get());
      }
    }
    awaitMerges();
    assertEquals(Set.of(Segments.CATAPULT_FORMAT), rest.formats(ON.index, "v"));
  }

  private static int build(String index, int count) throws IOException {
    if (!rest.get("_all/_alias").at("/" + index + "/aliases").has(index + "-built")) {
      rest.send("DELETE", index + "?ignore_unavailable=true", null);
      rest.put(
          index,
          """
          {'settings': {'index.knn': true, 'index.catapult': %s, 'number_of_replicas': 0, 'refresh_interval': -1},
           'mappings': {'properties': {'v': {'type': 'knn_vector', 'dimension': %d,
             'method': {'name': 'hnsw', 'engine': 'lucene', 'space_type': 'cosinesimil'}}}}}
          """
              .formatted(index.equals(ON.index), docs[0].length));
      for (int from = 0; from < count; from += DOCS_PER_REFRESH) {
        index(index, from, Math.min(count, from + DOCS_PER_REFRESH));
      }
      rest.post(index + "/_flush");
      rest.put(index + "/_alias/" + index + "-built", null);
    }
    return rest.get(index + "/_count").get("count").asInt();
  }

  private static void index(String index, int from, int to) throws IOException {
    rest.index(index, from, to, id -> "{'v': " + Arrays.toString(docs[id]) + "}");
  }

  private static void awaitMerges() throws Exception {
    while (rest.get("_stats/merge").at("/_all/total/merges/current").asInt() > 0) {
      Thread.sleep(200);
    }
  }

  @Test
  public void step2Measure() throws Exception {
    // The first updates can set off a large merge, which would outdate the tuning.
    for (int from = TUNED; from < END; from += BLOCK) {
      update();
    }
    // The JIT is warmed with documents as queries, and the registry forgets them afterwards.
    var warmUp = new QueryStream("warm-up", client, docs, Arrays.copyOf(docs, WARM_UP_REQUESTS));
    for (int from = 0; from < WARM_UP_REQUESTS; from += BLOCK) {
      for (Contender contender : List.of(KNN, OFF, ON, EMPTY)) {
        warmUp.send(use(contender, K, from % (3 * BLOCK) == 0), from, from + BLOCK, 2);
      }
    }
    for (String file : Vectors.required("catapult.queries").split(",", -1)) {
      float[][] queries = Vectors.read(file, END);
      assertEquals("queries in " + file, END, queries.length);
      var stream = new QueryStream(Path.of(file).getFileName().toString(), client, docs, queries);
      stream.solve(LEARNED, TIMED);
      int knn = tune(KNN, stream);
      int on = tune(ON, stream);
      int off = tune(OFF, stream);
      // Each race has one learner, so that nothing it is timed on was learned through another.
      race(stream, false, new Tally(KNN, knn), new Tally(OFF, off), new Tally(ON, on));
      race(stream, true, new Tally(KNN, knn), new Tally(ON, on));
      race(stream, false, new Tally(KNN, 0), new Tally(ON, 0));
    }
    for (String index : FILLED) {
      rest.post(index + "/_flush");
      JsonNode stats = rest.get(index + "/_stats").at("/_all/total");
      System.out.printf(
          "%s: %d segments, %d MB%n",
          index,
          stats.at("/segments/count").asInt(),
          stats.at("/store/size_in_bytes").asLong() >> 20);
    }
  }

  /** Makes the next requests those of a contender. An {@code efSearch} of 0 is not sent. */
  private static Form use(Contender contender, int efSearch, boolean source) throws IOException {
    rest.put(contender.index + "/_settings", "{'index.catapult.mode': '" + contender.mode + "'}");
    String parameters = ", \"method_parameters\": {\"ef_search\": " + efSearch + "}";
    return new Form(contender.index, efSearch == 0 ? "" : parameters, source);
  }

  /** The smallest {@code ef_search} that reaches the target recall, to within a twentieth. */
  private static int tune(Contender contender, QueryStream stream) throws Exception {
    int low = K;
    int high = MAX_EF_SEARCH;
    while (high - low > low / 20) {
      int middle = (int) Math.sqrt((double) low * high);
      Form form = use(contender, middle, false);
      if (contender.equals(ON)) {
        rest.clearRegistry();
        stream.send(form, 0, LEARNED, CLIENTS);
      }
      if (stream.recall(stream.send(form, LEARNED, TUNED, CLIENTS)) >= TARGET_RECALL) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return high;
  }

  /** What one contender has run up in one race. */
  private static final class Tally {
    final Contender contender;
    final int efSearch;
    final List<Answer> answers = new ArrayList<>();
    long fetchMillis;
    long throughputNanos;

    Tally(Contender contender, int efSearch) {
      this.contender = contender;
      this.efSearch = efSearch;
    }

    void run(QueryStream stream, boolean source, int from) throws Exception {
      Form form = use(contender, efSearch, source);
      if (from < TIMED) {
        fetchMillis -= fetchMillis();
        answers.addAll(stream.send(form, from, from + BLOCK, 1));
        fetchMillis += fetchMillis();
      } else {
        throughputNanos -= System.nanoTime();
        stream.send(form, from, from + BLOCK, CLIENTS);
        throughputNanos += System.nanoTime();
      }
    }

    private long fetchMillis() throws IOException {
      JsonNode stats = rest.get(contender.index + "/_stats/search");
      return stats.at("/_all/total/search/fetch_time_in_millis").asLong();
    }

    double meanMicros() {
      return answers.stream().mapToLong(Answer::nanos).average().orElseThrow() / 1e3;
    }

    double percentileMicros(int percent) {
      long[] nanos = answers.stream().mapToLong(Answer::nanos).sorted().toArray();
      return nanos[nanos.length * percent / 100] / 1e3;
    }
  }

  /** The last contender is the one that learns. */
  private static void race(QueryStream stream, boolean source, Tally... tallies) throws Exception {
    rest.clearRegistry();
    stream.send(use(ON, tallies[tallies.length - 1].efSearch, false), 0, TUNED, CLIENTS);
    Tally empty = new Tally(EMPTY, 0);
    List<Tally> order = new ArrayList<>(List.of(tallies));
    order.add(empty);
    for (int from = TUNED; from < END; from += BLOCK) {
      update();
      // Two contenders share an index, so neither may always find it warmed by the other.
      Collections.reverse(order);
      for (Tally tally : order) {
        tally.run(stream, source, from);
      }
    }
    System.out.printf(
        "%n%s, %d documents, _source %s; times in microseconds%n"
            + "| | ef_search | recall | mean | p50 | p99 | HTTP | fetch | queries/s |%n",
        stream.name, docs.length, source);
    for (Tally tally : tallies) {
      System.out.printf(
          "| %s | %s | %.3f | %.0f | %.0f | %.0f | %.0f%% | %.0f%% | %.0f |%n",
          tally.contender.name,
          tally.efSearch == 0 ? "default" : tally.efSearch,
          stream.recall(tally.answers),
          tally.meanMicros(),
          tally.percentileMicros(50),
          tally.percentileMicros(99),
          100 * empty.meanMicros() / tally.meanMicros(),
          1e5 * tally.fetchMillis / tally.answers.size() / tally.meanMicros(),
          (END - TIMED) * 1e9 / tally.throughputNanos);
    }
  }

  /** Indexes some documents again, so that segments come and go while the truth stays. */
  private static void update() throws Exception {
    int from = nextUpdate % (docs.length - UPDATES_PER_BLOCK);
    nextUpdate = from + docs.length / 97;
    for (String index : FILLED) {
      index(index, from, from + UPDATES_PER_BLOCK);
    }
    awaitMerges();
  }
}
