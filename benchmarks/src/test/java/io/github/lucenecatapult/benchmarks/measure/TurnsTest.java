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
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.Before;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class TurnsTest {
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
    boolean learns = true;
    List<Engine> speakers = new ArrayList<>();

    Fake(int limit) {
      this.limit = limit;
    }

    @Override
    public String name() {
      return "up to " + limit;
    }

    @Override
    public int[] search(Request request, int k, int width) {
      speakers.add(this);
      lives.getLast().add((int) -request.vector()[0]);
      return IntStream.range(0, Math.min(limit, width / 10)).toArray();
    }

    @Override
    public boolean learns() {
      return learns;
    }

    @Override
    public void forget() {
      lives.add(new ArrayList<>());
    }
  }

  private Comparison race(Engine... engines) throws IOException {
    WidthSearch widths = new WidthSearch(cache, 0.95).within(engines[0], task);
    List<Setting> settings = new ArrayList<>();
    for (Engine engine : engines) {
      settings.add(widths.tune(engine, task));
    }
    return new Comparison("", widths.target(), Turns.run(settings, 2));
  }

  @Test
  public void anEngineThatLearnsSeesAMeasuredQueryOnceAndOnlyAfterTheLearningPart()
      throws IOException {
    Fake rival = new Fake(K);
    rival.learns = false;
    Fake engine = new Fake(K);
    race(rival, engine);
    List<List<Integer>> measured =
        engine.lives.stream().filter(life -> life.contains(STREAM / 2)).toList();
    assertTrue(measured.size() > 2);
    measured.forEach(
        life -> assertEquals(IntStream.range(0, STREAM / 2 + 10).boxed().toList(), life));
  }

  @Test
  public void aRivalTakesTurnsWithEachLearnerAndLearnersNeverWithEachOther() throws IOException {
    List<Fake> engines = List.of(new Fake(K), new Fake(K), new Fake(K));
    List<Engine> speakers = new ArrayList<>();
    engines.forEach(engine -> engine.speakers = speakers);
    engines.getFirst().learns = false;
    Task unlearned = Task.of(cache, corpus, "", List.of(), stream, K);
    Turns.run(engines.stream().map(engine -> new Setting(engine, unlearned, K)).toList(), 1);
    int turn = STREAM / 5;
    assertEquals(4 * STREAM, speakers.size());
    for (int from = 0; from < speakers.size(); from += 2 * turn) {
      List<Engine> pair = speakers.subList(from, from + 2 * turn);
      assertEquals(turn, Collections.frequency(pair, engines.getFirst()));
      assertEquals(turn, Collections.frequency(pair, engines.get(1 + from / (2 * STREAM))));
    }
  }

  @Test
  public void aSeriesCountsRunsNotRoundsAndKeepsOtherSettingsApart() throws IOException {
    Series series = new Series(temp.newFolder().toPath());
    List<Setting> weak = List.of(new Setting(new Fake(K), task, 100));
    assertEquals(3, series.add("", weak, 3).getFirst().repeats());
    Timing pooled = series.add("", weak, 3).getFirst();
    assertEquals(2, pooled.repeats());
    assertEquals(6, pooled.samples().size());
    assertEquals(0.5, pooled.recall(), 1e-9);
    double sum = pooled.samples().stream().flatMapToDouble(s -> Arrays.stream(s.times())).sum();
    assertEquals(sum / 6 / task.measured().size(), pooled.mean(), 1e-6);

    assertEquals(1, series.add("another index", weak, 1).getFirst().repeats());
    List<Setting> wider = List.of(new Setting(new Fake(K), task, 200));
    assertEquals(1, series.add("", wider, 1).getFirst().recall(), 1e-9);
  }

  @Test
  public void theWidthJustReachesTheTargetFromAnyFirstGuess() throws IOException {
    for (int hint : new int[] {1, 50, 190, 5000}) {
      Setting tuned =
          new WidthSearch(cache, 0.95).tune(new Fake(K), task, hint, 1000).orElseThrow();
      assertEquals(0.95, tuned.run().recall(), 1e-9);
    }
  }

  @Test
  public void anEngineThatNeverReachesTheTargetHasNoSpeedUp() throws IOException {
    Comparison comparison = race(new Fake(K), new Fake(K / 2));
    Timing weak = comparison.timings().getLast();
    assertEquals(0.95, comparison.target(), 0);
    assertEquals(Optional.empty(), comparison.speedUp(weak, comparison.baseline()));
    assertEquals(0.5, weak.recall(), 1e-9);
  }

  @Test
  public void theTargetFallsToWhatTheBaselineReaches() throws IOException {
    assertEquals(0.9, race(new Fake(18), new Fake(K)).target(), 0);
    assertEquals(0.85, race(new Fake(17), new Fake(K)).target(), 0);
    assertEquals(0.95, race(new Fake(5), new Fake(K)).target(), 0);
  }

  @Test
  public void repeatsOfEarlierQueriesAreCounted() throws IOException {
    List<Request> measured = List.of(stream.get(0), stream.get(30), stream.get(30), stream.get(31));
    assertEquals(
        0.5, Task.of(cache, corpus, "", stream.subList(0, 5), measured, K).exactRepeats(), 0);
  }
}
