package io.github.lucenecatapult.benchmarks.measure;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class RaceTest {
  private static final int K = 20;
  private static final int STREAM = 40;

  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private Cache cache;
  private Corpus corpus;
  private List<Request> stream;
  private Task task;

  /** Row r lies at r and the queries at or below zero, so the true answers are the first K rows. */
  @Before
  public void makeTask() throws IOException {
    cache = new Cache(temp.getRoot().toPath());
    float[][] rows =
        IntStream.range(0, 2 * K).mapToObj(row -> new float[] {row}).toArray(float[][]::new);
    corpus = new Corpus("line", rows, List.of(), VectorSimilarityFunction.EUCLIDEAN);
    stream = IntStream.range(0, STREAM).mapToObj(i -> new Request(new float[] {-i}, null)).toList();
    task = Task.of(cache, corpus, new Workload("test", stream), 1000, 10, K);
  }

  /** Finds one more true answer for each ten of width, up to a limit. It logs what it is asked. */
  private static final class Fake implements Engine {
    final List<List<Integer>> lives = new ArrayList<>(List.of(new ArrayList<>()));
    private final int limit;

    Fake(int limit) {
      this.limit = limit;
    }

    @Override
    public String name() {
      return "up to " + limit;
    }

    @Override
    public int[] search(Request request, int k, int width) {
      lives.getLast().add((int) -request.vector()[0]);
      return IntStream.range(0, Math.min(limit, width / 10)).toArray();
    }

    @Override
    public Counts counts() {
      return Counts.ofScored(0);
    }

    @Override
    public boolean learns() {
      return true;
    }

    @Override
    public void forget() {
      lives.add(new ArrayList<>());
    }
  }

  private Comparison race(Engine... engines) throws IOException {
    return new Race(cache, 0.95, 2, Set.of(Race.Extra.CURVE)).run(List.of(engines), task);
  }

  @Test
  public void noMeasuredQueryIsEverUsedForWarming() throws IOException {
    Fake engine = new Fake(K);
    race(engine);
    List<Integer> onePass = IntStream.range(0, STREAM / 2 + 10).boxed().toList();
    assertTrue(engine.lives.size() > 4);
    for (List<Integer> life : engine.lives.subList(1, engine.lives.size())) {
      assertEquals(onePass, life.subList(0, onePass.size()));
      assertTrue(life.stream().skip(onePass.size()).allMatch(query -> query < STREAM / 2));
    }
  }

  @Test
  public void theBracketIsTheSameFromAnyFirstGuess() throws IOException {
    for (int hint : new int[] {1, 50, 190, 5000}) {
      assertEquals(
          List.of(155, 194), new WidthSearch(cache, new Fake(K), task).bracket(0.95, hint));
    }
  }

  @Test
  public void anEngineThatNeverReachesTheTargetHasNoSpeedUp() throws IOException {
    Comparison comparison = race(new Fake(K), new Fake(K / 2));
    Comparison.Result weak = comparison.results().getLast();
    assertEquals(0.95, comparison.target(), 0);
    assertEquals(Optional.empty(), comparison.speedUp(weak));
    assertEquals(0.5, weak.curve().getLast().recall(), 1e-9);
  }

  @Test
  public void theTargetFallsToWhatTheBaselineReaches() throws IOException {
    assertEquals(0.9, race(new Fake(18), new Fake(K)).target(), 0);
    assertEquals(0.85, race(new Fake(17), new Fake(K)).target(), 0);
    assertEquals(0.95, race(new Fake(5), new Fake(K)).target(), 0);
  }

  @Test
  public void localityCountsRepeatsOfEarlierQueries() throws IOException {
    List<Request> measured = List.of(stream.get(0), stream.get(30), stream.get(30), stream.get(31));
    Locality locality =
        Locality.of(corpus, Task.of(cache, corpus, "", stream.subList(0, 5), measured, K));
    assertEquals(new Locality(0.5, 1), locality);
  }
}
