package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.lucene.search.TaskExecutor;

/** One setting's way through the measured queries, a turn at a time. All times come from here. */
final class Pass {
  private static final int TURN = 100;

  /** A short stream gets shorter turns, since an interval needs several. */
  private static final int MIN_TURNS = 5;

  /** Kept between turns, as an application's threads are: engines have buffers for each. */
  private static final ExecutorService POOL =
      Executors.newCachedThreadPool(Thread.ofPlatform().daemon().factory());

  /** The microseconds that each turn took, in the order of their taking. */
  final double[] turns;

  /** The microseconds that each query took. */
  private final double[] latencies;

  private final int[][] hits;
  private Engine.Counts work = Engine.Counts.ofScored(0);
  private double reportedRecall;
  private final Setting setting;
  private final int firstTurn;

  /** Starts at {@code head} of the way through the queries, from 0 to 1, and goes round. */
  Pass(Setting setting, int turnLength, double head) {
    this.setting = setting;
    latencies = new double[setting.task().measured().size()];
    hits = new int[latencies.length][];
    turns = new double[Math.ceilDiv(latencies.length, turnLength)];
    firstTurn = (int) (head * turns.length);
  }

  static int turnLength(List<Setting> settings) {
    int threads = settings.stream().mapToInt(Setting::threads).max().orElseThrow();
    return Math.clamp(settings.getFirst().task().measured().size() / MIN_TURNS, 1, TURN * threads);
  }

  void takeTurn(int turn) throws IOException {
    long part = (firstTurn + (long) turn) % turns.length;
    int from = (int) (part * latencies.length / turns.length);
    int to = (int) ((part + 1) * latencies.length / turns.length);
    Engine engine = setting.engine();
    Engine.Counts before = engine.counts();
    turns[turn] = setting.threads() == 1 ? alone(from, to) : together(from, to);
    engine.settle();
    work = work.plus(engine.counts().minus(before));
    reportedRecall = engine.reportedRecall();
  }

  /** What it has measured, with the times multiplied by {@code scale}. */
  Timing.Sample sample(int round, double scale) {
    double recall = setting.task().answers().meanRecall(hits, setting.task().k());
    double[] scaled = Arrays.stream(turns).map(time -> scale * time).toArray();
    double[] times = Arrays.stream(latencies).map(time -> scale * time).toArray();
    return new Timing.Sample(round, scaled, times, recall, reportedRecall, work);
  }

  private double alone(int from, int to) throws IOException {
    for (int query = from; query < to; query++) {
      setting.engine().await(setting.task().measured().get(query));
      ask(query);
    }
    return Arrays.stream(latencies, from, to).sum();
  }

  /** Each thread takes the next query. The index must hold still. */
  private double together(int from, int to) throws IOException {
    AtomicInteger next = new AtomicInteger(from);
    Callable<Boolean> worker =
        () -> {
          for (int query = next.getAndIncrement(); query < to; query = next.getAndIncrement()) {
            ask(query);
          }
          return true;
        };
    long start = System.nanoTime();
    new TaskExecutor(POOL).invokeAll(Collections.nCopies(setting.threads(), worker));
    return (System.nanoTime() - start) / 1e3;
  }

  private void ask(int query) throws IOException {
    Request request = setting.task().measured().get(query);
    int width = setting.widthFor(request);
    long start = System.nanoTime();
    hits[query] = setting.engine().search(request, setting.task().k(), width);
    latencies[query] = (System.nanoTime() - start) / 1e3;
  }
}
