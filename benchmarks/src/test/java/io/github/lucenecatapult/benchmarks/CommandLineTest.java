package io.github.lucenecatapult.benchmarks;

import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.github.lucenecatapult.benchmarks.data.Embedder;
import io.github.lucenecatapult.benchmarks.data.Model;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.lucene.util.VectorUtil;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** Runs the benchmark end to end, on a few thousand made-up vectors. */
public class CommandLineTest {
  private static final int DOCUMENTS = 2500;
  private static final int QUERIES = 200;

  @ClassRule public static final TemporaryFolder TEMP = new TemporaryFolder();

  private final StringWriter errors = new StringWriter();

  private static Path path(String name) {
    return TEMP.getRoot().toPath().resolve(name);
  }

  @BeforeClass
  public static void writeData() throws IOException {
    Random random = new Random(1);
    Samples.fbin(path("docs.fbin"), Samples.gaussian(random, DOCUMENTS, 16));
    float[][] popular = Samples.gaussian(random, 20, 16);
    Samples.fbin(
        path("queries.fbin"),
        random.ints(QUERIES, 0, 20).mapToObj(i -> popular[i]).toArray(float[][]::new));
    Files.write(
        path("labels.txt"), random.ints(DOCUMENTS, 0, 3).mapToObj(i -> "<" + i + ">").toList());
    Files.write(
        path("asked.txt"), random.ints(QUERIES, 0, 3).mapToObj(i -> "<" + i + ">").toList());
  }

  /** Words with a dot in them and a letter after it are files in the test's folder. */
  private int run(String line) {
    String[] words =
        Arrays.stream(line.split(" +"))
            .map(word -> word.matches(".*\\.[a-z]+") ? path(word).toString() : word)
            .toArray(String[]::new);
    return Main.commandLine(new Cache(path("cache")))
        .setOut(new PrintWriter(new StringWriter()))
        .setErr(new PrintWriter(errors, true))
        .execute(words);
  }

  /** The rows of the report's first table. */
  private List<JsonObject> bench(String command) throws IOException {
    Files.deleteIfExists(path("out.d/results.json"));
    int status =
        run(
            "bench "
                + command
                + " --vectors docs.fbin --queries queries.fbin --labels labels.txt --rounds 1 --measure 50 --out out.d");
    assertEquals(errors.toString(), 0, status);
    return rows(0);
  }

  /** The rows of a table of the last report. A negative number counts from its end. */
  private static List<JsonObject> rows(int table) throws IOException {
    JsonArray tables =
        JsonParser.parseString(Files.readString(path("out.d/results.json")))
            .getAsJsonObject()
            .getAsJsonArray("tables");
    return tables
        .get(Math.floorMod(table, tables.size()))
        .getAsJsonObject()
        .getAsJsonArray("rows")
        .asList()
        .stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }

  private static void assertAtLeast(double least, String column, List<JsonObject> rows) {
    assertFalse(rows.isEmpty());
    rows.forEach(row -> assertTrue(row.toString(), row.get(column).getAsDouble() >= least));
  }

  private void assertRefused(String cause, String line) {
    errors.getBuffer().setLength(0);
    assertEquals(2, run(line));
    assertTrue(errors.toString(), errors.toString().contains(cause));
    assertFalse(errors.toString(), errors.toString().contains("\tat "));
  }

  private static List<String> column(String heading, List<JsonObject> rows) {
    return rows.stream().map(row -> row.get(heading).getAsString()).toList();
  }

  @Test
  public void theBaselineIsTheFastestOfLucenesFormatsAndEachRatioHasAnInterval()
      throws IOException {
    List<JsonObject> rows = bench("--segments 10");
    assertEquals(3, rows.size());
    assertAtLeast(0.945, "Recall", rows);
    assertTrue(column("Engine", rows).containsAll(List.of("Lucene HNSW", "CatapultSearcher")));
    JsonObject baseline =
        Collections.min(
            rows.subList(0, 2), Comparator.comparing(row -> row.get("Mean").getAsDouble()));
    JsonObject ratio = rows.getLast().getAsJsonObject("Speed-up");
    double value = ratio.get("value").getAsDouble();
    assertEquals(
        baseline.get("Mean").getAsDouble() / rows.getLast().get("Mean").getAsDouble(), value, 1e-6);
    assertTrue(ratio.get("low").getAsDouble() < value && value < ratio.get("high").getAsDouble());
    String raced = column("Engine", rows(2)).toString();
    assertTrue(raced, Stream.of("8-bit", "7-bit", "4-bit", "rescored").allMatch(raced::contains));
    String page = Files.readString(path("out.d/index.html"));
    assertTrue(page.contains("EUCLIDEAN, since the documents are not unit vectors"));
    assertTrue(page.contains("100% of the queries are exact repeats"));
  }

  @Test
  public void pooledRunsRaceLucenesFormatsOnceAndTimeTheSameFinalists() throws IOException {
    List<JsonObject> first = bench("--segments 10 --brief --pool");
    List<JsonObject> race = rows(1);
    List<JsonObject> second = bench("--segments 10 --brief --pool");
    assertEquals(race, rows(1));
    assertEquals(column("Engine", first), column("Engine", second));
    assertEquals(List.of("1", "1", "1"), column("Repeats", first));
    assertEquals(List.of("2", "2", "2"), column("Repeats", second));
  }

  @Test
  public void everyPeerIsTunedToTheTargetInOneAndTenSegments() throws IOException {
    List<JsonObject> rows =
        bench(
            "--segments 1,10 --brief --engines hnsw-m32,hnsw-int4-m32,jvector,jvector-pq,off,best-hit");
    assertEquals(12, rows.size());
    assertAtLeast(0.945, "Recall", rows);
    assertAtLeast(10, "Vectors scored", rows);
  }

  @Test
  public void anIndexNeedsNoOtherFlagAndTheReportOpensWithTheAnswer() throws IOException {
    Samples.index(path("index.d"), Samples.gaussian(new Random(2), 900, 8), 500, 800);
    int status = run("bench --index index.d --engines catapult --rounds 1 --out out.d");
    assertEquals(errors.toString(), 0, status);
    assertAtLeast(0.945, "Recall", rows(0));
    String page = Files.readString(path("out.d/index.html"));
    String top = page.substring(0, page.indexOf("<h2>"));
    for (String part :
        List.of(
            "3 segments, at default settings, against your format",
            "at recall 0.95, against your format",
            "format is Lucene99HnswVectorsFormat",
            "MB on disk",
            "new CatapultCodec()",
            "cannot be judged")) {
      assertTrue(part, top.contains(part));
    }
    List<String> speedUps = top.lines().filter(line -> line.matches(".*x \\(.* to .*")).toList();
    assertFalse(speedUps.isEmpty());
    speedUps.forEach(row -> assertTrue(row, row.matches(".*(us, recall \\d.*){3}")));
  }

  @Test
  public void aPreparedCacheLeavesARunNothingToMake() throws IOException {
    String line =
        "bench live --vectors docs.fbin --queries queries.fbin --docs 700 --rounds 1 --out out.d";
    assertEquals(errors.toString(), 0, run(line + " --prepare"));
    assertFalse(Files.readString(path("out.d/results.json")).contains("Speed-up"));
    List<Path> prepared = cacheEntries();
    assertEquals(errors.toString(), 0, run(line));
    assertAtLeast(0.945, "Recall", rows(0));
    assertEquals(prepared, cacheEntries());
  }

  private static List<Path> cacheEntries() throws IOException {
    try (Stream<Path> entries = Files.walk(path("cache"), 2)) {
      return entries.sorted().toList();
    }
  }

  @Test
  public void theVersionIsTheProjects() {
    StringWriter out = new StringWriter();
    Main.commandLine(new Cache(path("cache")))
        .setOut(new PrintWriter(out, true))
        .execute("bench", "--version");
    assertTrue(out.toString(), out.toString().matches("(?s)lucene-catapult \\d+\\.\\d+\\.\\d+.*"));
  }

  @Test
  public void aLiveIndexGivesBothFormatsTheSameSegmentsAndReachesTheTarget() throws IOException {
    assertAtLeast(
        0.945,
        "Recall",
        bench(
            "live --shape tiered,large,topics --brief --rushed --engines hnsw,catapult,force-merged"));
    List<JsonObject> costs = rows(-1);
    assertEquals(6, costs.size());
    for (int row = 0; row < costs.size(); row += 2) {
      assertEquals(costs.get(row).get("Segments"), costs.get(row + 1).get("Segments"));
    }
    bench("threads --live --threads 3");
    assertEquals("CatapultSearcher, 3 threads", column("Engine", rows(1)).getLast());
  }

  @Test
  public void aTargetRecallIsMetOnChunksToo() throws IOException {
    bench("recall --targets=0.95,0.99 --chunks 5 --brief");
    assertEquals(3, rows(1).size());
    assertAtLeast(0.9, "Recall", rows(1).subList(1, 3));
  }

  @Test
  public void filteredQueriesReachTheTarget() throws IOException {
    assertAtLeast(
        0.945,
        "Recall",
        bench(
            "--query-labels asked.txt --brief --engines lucene,jvector,labels,knn-query,hnsw-catapults"));
    assertTrue(column("Engine", rows(1)).contains("Lucene HNSW, ACORN"));
    assertAtLeast(0.9, "Unrelated", bench("labels").subList(0, 3));
    assertEquals(45, bench("selectivity").size());
  }

  @Test
  public void filteredQueriesForParentsReachTheTargetOnAStillIndexAndALiveOne() throws IOException {
    Random random = new Random(1);
    Files.write(
        path("parents.txt"), random.ints(DOCUMENTS, 0, 1000).mapToObj(i -> "p" + i).toList());
    String flags = " --parents parents.txt --query-labels asked.txt --brief";
    for (String command : List.of("--segments 3", "live --engines hnsw,hnsw-int7,catapult")) {
      List<JsonObject> rows = bench(command + flags);
      assertAtLeast(0.945, "Recall", rows);
      assertTrue(column("Workload", rows).getFirst().contains("for parents"));
    }
  }

  @Test
  public void experimentsOnLearningKeepTheirRecall() throws IOException {
    for (String command :
        List.of("tax --segments 2", "carry", "carry --plain", "drift", "learning")) {
      assertAtLeast(0.7, "Recall", bench(command));
    }
    assertEquals(6, bench("shift --workload uniform --length 200").size());
  }

  @Test
  public void experimentsOnIndexesFillTheirTables() throws IOException {
    assertAtLeast(0.1, "MB", bench("build --formats hnsw,hnsw-int7"));
    assertAtLeast(0.7, "Recall@10", bench("merge --churn 2"));
    assertAtLeast(0.945, "Recall", bench("scale --times 2"));
    assertAtLeast(1, "Pages outside the codes", bench("disk --evictions 2"));
    assertAtLeast(Double.MIN_VALUE, "Fixed cost", bench("limits"));
    assertAtLeast(
        Double.MIN_VALUE, "Share", bench("profile --workload uniform --length 4000 --learn 100"));
    bench("threads");
    assertAtLeast(0.945, "Recall", rows(1));
    assertEquals(8, rows(1).size());
  }

  @Test
  public void everyReleasedSubcommandTakesItsFlags() {
    String shared =
        " --k 5 --recall 0.9 --learn 9 --measure 9 --rounds 1 --out out.d --workload zipf";
    for (String line :
        List.of(
            "--engines hnsw,acorn,cold --segments 1,10 --brief",
            "live --shape large --engines hnsw,searcher-off --brief --rushed",
            "recall --targets 0.9 --brief",
            "paper",
            "inserts",
            "shift",
            "drift",
            "labels",
            "selectivity",
            "limits",
            "tax --segments 10",
            "carry --plain",
            "build --formats hnsw,catapult-labels",
            "merge --churn 3",
            "disk --evictions 5",
            "capped --cgroup cap.d --engines lean",
            "threads --threads 4",
            "threads --live",
            "scale --times 3",
            "profile --engine off --segments 2")) {
      // Data is read after all flags are parsed.
      assertRefused(
          "missing.npy: no such file", "bench " + line + shared + " --vectors missing.npy");
    }
  }

  @Test
  public void thePapersBaselinesRun() throws IOException {
    List<JsonObject> rows = bench("paper");
    assertEquals(20, rows.size());
    assertAtLeast(1, "Vectors scored", rows);

    Map<String, Double> growing = new HashMap<>();
    bench("inserts").stream()
        .filter(row -> row.get("Index").getAsString().equals("growing"))
        .forEach(
            row ->
                growing.put(row.get("Engine").getAsString(), row.get("Mean recall").getAsDouble()));
    assertTrue(growing.toString(), growing.get("Proximity") < growing.get("Catapult"));
  }

  @Test
  public void textIsEmbeddedWithTheBundledModel() throws IOException {
    Embedder embedder = new Embedder(Model.MINILM, new Cache(path("cache")));
    float[][] vectors =
        embedder.documents(List.of("a young dog", "a puppy", "income tax", "a puppy"));
    assertTrue(
        VectorUtil.dotProduct(vectors[0], vectors[1])
            > VectorUtil.dotProduct(vectors[0], vectors[2]) + 0.3);
    assertArrayEquals(vectors[1], vectors[3], 0);

    Files.write(path("docs.txt"), List.of("a young dog", "income tax", "green tea"));
    Files.write(path("log.txt"), List.of("puppy", "taxes"));
    assertEquals(
        errors.toString(), 0, run("bench --vectors docs.txt --queries log.txt --out text.d"));
    assertTrue(
        Files.readString(path("text.d/index.html"))
            .contains("3 vectors of 384 dimensions, DOT_PRODUCT"));
  }

  @Test
  public void mistakesGetOneLineThatNamesTheCause() throws IOException {
    Samples.fbin(path("narrow.fbin"), new float[2][3]);
    Files.write(path("numbers.csv"), List.of("0.125,0.25,-0.5,1e-3"));
    String both = "bench --vectors docs.fbin --queries queries.fbin ";
    assertRefused("has 3 dimensions", "bench --vectors docs.fbin --queries narrow.fbin");
    assertRefused("has 200 labels", both + "--labels asked.txt");
    assertRefused("no such file", "bench --vectors missing.npy --queries queries.fbin");
    assertRefused("needs --queries", "bench --vectors docs.fbin");
    assertRefused("numbers.csv has 4", "bench --vectors numbers.csv --queries queries.fbin");
    assertRefused("Did you mean --queries?", both + "--querys queries.fbin");
    assertRefused("Did you mean --vectors?", "bench -vectors docs.fbin");
    assertRefused("from an unknown model", "bench --vectors docs.fbin --queries asked.txt");
    assertRefused("no Lucene index", "bench --index " + TEMP.getRoot());
    assertRefused("no such folder", "bench --index nowhere.d");
    Samples.fbin(path("zero.fbin"), new float[][] {{1, 0}, {0, 0}, {0, 1}});
    assertRefused(
        "row 1 (counting from 0) has length 0", "bench --vectors zero.fbin --queries zero.fbin");
    assertRefused(
        "has no cosine", "bench --vectors narrow.fbin --queries narrow.fbin --similarity cosine");
    assertRefused("not of unit length", both + "--similarity dot-product");
    assertRefused("is not one of lucene, hnsw,", both + "--engines faiss");
    assertRefused("has no segments", both + "--engines hnswlib,catapult --segments 2");
    assertRefused("has no live one", both.replace("bench", "bench live") + "--engines faiss-ivf");
    assertRefused("whole number from 1", both + "--k 0");
    assertRefused("--recall must be", both + "--recall 95");
    assertRefused(
        "--targets: targetRecall must be",
        "bench recall --vectors docs.fbin --queries queries.fbin --targets 95");
    assertRefused(
        "--chunks does not work", both + "--labels labels.txt --query-labels asked.txt --chunks 2");
    assertRefused("needs --log", "bench --workload log");
    assertRefused("dataset-fashion-mnist", "bench --fashion nowhere.d");
    assertRefused("right after 'bench'", "bench --k 5 tax");
    assertRefused(
        "not a cgroup", "bench capped --cgroup cap.d --vectors docs.fbin --queries queries.fbin");
    assertRefused("right after 'bench'", "bench --k 5 paper");
  }
}
