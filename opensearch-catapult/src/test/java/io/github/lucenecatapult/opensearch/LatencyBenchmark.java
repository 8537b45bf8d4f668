package io.github.lucenecatapult.opensearch;

import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.AfterClass;
import org.junit.BeforeClass;
import org.junit.FixMethodOrder;
import org.junit.Test;
import org.junit.runners.MethodSorters;

/**
 * End-to-end latency and throughput beside Lucene's HNSW in the same node, at equal recall. Its
 * name keeps it out of ordinary builds; docs/opensearch.md has the command and the method.
 */
@FixMethodOrder(MethodSorters.NAME_ASCENDING)
public class LatencyBenchmark {
  private static final int K = 10;
  private static final double TARGET_RECALL = 0.95;
  private static final int MAX_EF_SEARCH = 256;
  private static final int WARM_UP_REQUESTS = 20_000;
  private static final int CLIENTS = 4;
  private static final int BLOCK = 100;

  // Where the parts of the query stream end: learning, tuning, latency, throughput.
  private static final int LEARNED = 2_000;
  private static final int TUNED = 3_000;
  private static final int TIMED = 4_000;
  private static final int END = 5_000;

  private record Contender(String name, String index, String mode) {}

  private static final Contender HNSW = new Contender("Lucene HNSW", "hnsw", "off");
  private static final Contender OFF = new Contender("mode off", "catapult", "off");
  private static final Contender LEARNING = new Contender("default", "catapult", "neighborhood");

  /** Does all that the others do, except search and fetch. */
  private static final Contender EMPTY = new Contender("empty index", "empty", "off");

  private static final List<Contender> CONTENDERS = List.of(HNSW, OFF, LEARNING, EMPTY);

  private static float[][] docs;
  private static LocalCluster cluster;
  private static Rest rest;
  private static TimedClient searches;

  /** The {@code ef_search} of each contender on each stream; kept beside the indexes. */
  private static final Properties tuning = new Properties();

  private static Path tuningFile;

  @BeforeClass
  public static void startNode() throws Exception {
    docs = Vectors.read(Vectors.required("catapult.docs"), Integer.MAX_VALUE);
    Path dir = Path.of(Vectors.required("catapult.dir")).toAbsolutePath();
    cluster =
        new LocalCluster(
            "benchmark",
            1,
            dir,
            "-Xms2g -Xmx2g -Dopensearch.catapult.benchmark=true",
            "indices.memory.index_buffer_size=40%");
    cluster.install();
    cluster.start();
    rest = cluster.client();
    searches = cluster.timedClient();
    tuningFile = dir.resolve("ef_search.properties");
    if (Files.exists(tuningFile)) {
      try (Reader in = Files.newBufferedReader(tuningFile)) {
        tuning.load(in);
      }
    }
  }

  @AfterClass
  public static void stopNode() throws IOException {
    if (searches != null) {
      searches.close();
    }
    if (rest != null) {
      rest.close();
    }
    if (cluster != null) {
      cluster.close();
    }
  }

  /** Builds whichever indexes the folder does not have yet. */
  @Test
  public void step1Index() throws IOException {
    build("empty", 0, "");
    build("hnsw", docs.length, ", 'index.catapult_hnsw_baseline': true");
    build("catapult", docs.length, "");
    assertEquals(
        List.of("Lucene99HnswVectorsFormat"), Segments.formats(cluster, rest, "hnsw", "v"));
    assertEquals(
        List.of(Segments.CATAPULT_FORMAT), Segments.formats(cluster, rest, "catapult", "v"));
  }

  private static void build(String index, int count, String settings) throws IOException {
    if (rest.get("_all/_alias").at("/" + index + "/aliases").has(index + "-built")) {
      return;
    }
    rest.send("DELETE", index + "?ignore_unavailable=true", null);
    rest.put(
        index,
        """
        {'settings': {'index.catapult': true, 'number_of_replicas': 0, 'refresh_interval': -1,
                      'translog.flush_threshold_size': '4gb'%s},
         'mappings': {'properties': {
           'v': {'type': 'catapult_vector', 'dimension': %d, 'space_type': 'cosinesimil'}}}}
        """
            .formatted(settings, docs[0].length));
    rest.index(index, 0, count, id -> "{'v': " + Arrays.toString(docs[id]) + "}");
    rest.post(index + "/_forcemerge?max_num_segments=1");
    rest.post(index + "/_refresh");
    rest.put(index + "/_alias/" + index + "-built", null);
  }

  /** Finds the smallest {@code ef_search} with which each contender reaches the target recall. */
  @Test
  public void step2Tune() throws Exception {
    for (QueryStream stream : streams()) {
      float[] kth = stream.kthScores(LEARNED, TUNED);
      for (Contender contender : List.of(HNSW, OFF, LEARNING)) {
        int low = K;
        int high = MAX_EF_SEARCH;
        while (low < high) {
          int middle = (int) Math.sqrt((double) low * high);
          rest.clearRegistry();
          if (contender.equals(LEARNING)) {
            stream.send(contender, middle, 0, LEARNED, CLIENTS);
          }
          List<Answer> answers = stream.send(contender, middle, LEARNED, TUNED, CLIENTS);
          if (stream.recall(answers, LEARNED, kth) >= TARGET_RECALL) {
            high = middle;
          } else {
            low = middle + 1;
          }
        }
        tuning.setProperty(stream.name + " " + contender.name(), Integer.toString(low));
      }
    }
    try (Writer out = Files.newBufferedWriter(tuningFile)) {
      tuning.store(out, null);
    }
  }

  @Test
  public void step3Measure() throws Exception {
    // The JIT is warmed with documents as queries, and the registry forgets them afterwards.
    QueryStream warmUp = new QueryStream("warm-up", docs);
    int each = Math.min(docs.length, WARM_UP_REQUESTS / CONTENDERS.size());
    for (int from = 0; from + BLOCK <= each; from += BLOCK) {
      for (Contender contender : CONTENDERS) {
        warmUp.send(contender, 40, from, from + BLOCK, 2);
      }
    }
    for (QueryStream stream : streams()) {
      measure(stream);
    }
  }

  /** What one contender has run up on one stream. */
  private static final class Tally {
    final Contender contender;
    final int efSearch;
    final List<Answer> answers = new ArrayList<>();
    long fetchMillis;
    long throughputNanos;

    Tally(Contender contender, QueryStream stream) {
      this.contender = contender;
      String tuned = tuning.getProperty(stream.name + " " + contender.name());
      assertTrue("run step2Tune first", tuned != null || contender.equals(EMPTY));
      this.efSearch = tuned == null ? K : Integer.parseInt(tuned);
    }

    double meanMicros() {
      return answers.stream().mapToLong(Answer::nanos).average().orElseThrow() / 1e3;
    }

    double percentileMicros(int percent) {
      long[] nanos = answers.stream().mapToLong(Answer::nanos).sorted().toArray();
      return nanos[nanos.length * percent / 100] / 1e3;
    }
  }

  private static void measure(QueryStream stream) throws Exception {
    List<Tally> tallies = CONTENDERS.stream().map(c -> new Tally(c, stream)).toList();
    float[] kth = stream.kthScores(TUNED, TIMED);
    rest.clearRegistry();
    stream.send(LEARNING, tallies.get(CONTENDERS.indexOf(LEARNING)).efSearch, 0, TUNED, CLIENTS);
    List<Tally> order = new ArrayList<>(tallies);
    for (int from = TUNED; from < END; from += BLOCK) {
      // Two contenders share an index, so neither may always find it warmed by the other.
      Collections.reverse(order);
      for (Tally tally : order) {
        if (from < TIMED) {
          tally.fetchMillis -= fetchMillis(tally.contender);
          tally.answers.addAll(stream.send(tally.contender, tally.efSearch, from, from + BLOCK, 1));
          tally.fetchMillis += fetchMillis(tally.contender);
        } else {
          tally.throughputNanos -= System.nanoTime();
          stream.send(tally.contender, tally.efSearch, from, from + BLOCK, CLIENTS);
          tally.throughputNanos += System.nanoTime();
        }
      }
    }
    double floor = tallies.get(CONTENDERS.indexOf(EMPTY)).meanMicros();
    System.out.printf(
        "%n%s, %d documents; times in microseconds%n"
            + "| | ef_search | recall | mean | p50 | p99 | HTTP | fetch | rest | queries/s |%n",
        stream.name, docs.length);
    for (Tally tally : tallies) {
      double mean = tally.meanMicros();
      double fetch = 1e3 * tally.fetchMillis / tally.answers.size();
      System.out.printf(
          "| %s | %d | %.3f | %.0f | %.0f | %.0f | %.0f%% | %.0f%% | %.0f | %.0f |%n",
          tally.contender.name(),
          tally.efSearch,
          stream.recall(tally.answers, TUNED, kth),
          mean,
          tally.percentileMicros(50),
          tally.percentileMicros(99),
          100 * floor / mean,
          100 * fetch / mean,
          mean - floor - fetch,
          (END - TIMED) * 1e9 / tally.throughputNanos);
    }
  }

  private static long fetchMillis(Contender contender) throws IOException {
    JsonNode stats = rest.get(contender.index() + "/_stats/search");
    return stats.at("/_all/total/search/fetch_time_in_millis").asLong();
  }

  private static List<QueryStream> streams() throws IOException {
    List<QueryStream> streams = new ArrayList<>();
    for (String file : Vectors.required("catapult.queries").split(",", -1)) {
      float[][] queries = Vectors.read(file, END);
      assertEquals("queries in " + file, END, queries.length);
      streams.add(new QueryStream(Path.of(file).getFileName().toString(), queries));
    }
    return streams;
  }

  private record Answer(List<Integer> ids, long nanos) {}

  private static final class QueryStream {
    final String name;
    final float[][] queries;

    /** The vectors as JSON, made ahead so that the clients leave the cores to the node. */
    final String[] json;

    QueryStream(String name, float[][] queries) {
      this.name = name;
      this.queries = queries;
      this.json = Arrays.stream(queries).limit(END).map(Arrays::toString).toArray(String[]::new);
    }

    List<Answer> send(Contender contender, int efSearch, int from, int to, int clients)
        throws Exception {
      String parameters =
          "'k': %d, 'mode': '%s', 'method_parameters': {'ef_search': %d}"
              .formatted(K, contender.mode(), efSearch);
      Answer[] answers = new Answer[to - from];
      AtomicInteger next = new AtomicInteger(from);
      Callable<Void> client =
          () -> {
            for (int q = next.getAndIncrement(); q < to; q = next.getAndIncrement()) {
              String query = Rest.knn("v", json[q], parameters);
              long start = System.nanoTime();
              List<JsonNode> hits = searches.search(contender.index(), K, query);
              answers[q - from] = new Answer(Rest.ids(hits), System.nanoTime() - start);
            }
            return null;
          };
      try (ExecutorService threads = Executors.newFixedThreadPool(clients)) {
        for (Future<Void> done : threads.invokeAll(Collections.nCopies(clients, client))) {
          done.get();
        }
      }
      return List.of(answers);
    }

    float[] kthScores(int from, int to) {
      return Vectors.kthScores(docs, COSINE, Arrays.copyOfRange(queries, from, to), K, id -> true);
    }

    double recall(List<Answer> answers, int from, float[] kth) {
      long found = 0;
      for (int i = 0; i < answers.size(); i++) {
        found += Vectors.countTrue(docs, COSINE, queries[from + i], kth[i], answers.get(i).ids());
      }
      return found / (double) (K * answers.size());
    }
  }
}
