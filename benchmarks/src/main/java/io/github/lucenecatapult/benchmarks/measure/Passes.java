package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import java.io.IOException;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs streams of queries through an engine. Every figure of every experiment comes from here. */
public final class Passes {
  private static final int JIT_REPEATS = 20;
  private static final int JIT_MIN_QUERIES = 2000;
  private static final Duration JIT_QUIET = Duration.ofSeconds(1);
  private static final Duration JIT_LIMIT = Duration.ofSeconds(15);
  private static final long JIT_NOISE_MILLIS = 50;
  private static final int CACHE_WARMING_QUERIES = 500;

  private Passes() {}

  /** Runs the learning part over and over, until the compiler has been all but idle for a while. */
  public static void compile(Engine engine, Task task, int width) throws IOException {
    if (task.learning().stream().anyMatch(request -> request.moment() != null)) {
      // An index that has gone back in time would learn nothing.
      engine.forget();
    }
    CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
    List<Request> requests = task.learning();
    long start = System.nanoTime();
    long quietSince = start;
    long compiled = compiler.getTotalCompilationTime();
    for (int i = 0; i / JIT_REPEATS < requests.size(); i++) {
      Request request = requests.get(i % requests.size());
      if (i < requests.size()) {
        engine.await(request);
      }
      engine.search(request, task.k(), width);
      long now = System.nanoTime();
      if (compiler.getTotalCompilationTime() > compiled + JIT_NOISE_MILLIS) {
        compiled = compiler.getTotalCompilationTime();
        quietSince = now;
      }
      if ((i >= JIT_MIN_QUERIES && now - quietSince > JIT_QUIET.toNanos())
          || now - start > JIT_LIMIT.toNanos()) {
        break;
      }
    }
  }

  /**
   * Clears what the engine has learned, and runs the learning part. One that learns nothing gets
   * only the end of it, which warms the processor's caches as much.
   */
  public static void prepare(Engine engine, Task task, int width) throws IOException {
    engine.forget();
    int size = task.learning().size();
    int warming = Math.min(CACHE_WARMING_QUERIES, task.measured().size() / 4);
    int from = engine.learns() ? 0 : Math.max(0, size - warming);
    replay(engine, task.learning().subList(from, size), task.k(), width);
  }

  /** Learns afresh, and measures. */
  public static Point run(Engine engine, Task task, int width) throws IOException {
    prepare(engine, task, width);
    return measure(engine, task, width);
  }

  /** Measures the engine in whatever state it is in. */
  public static Point measure(Engine engine, Task task, int width) throws IOException {
    int count = task.measured().size();
    int[][] hits = new int[count][];
    double[] micros = new double[count];
    Engine.Counts before = engine.counts();
    for (int i = 0; i < count; i++) {
      Request request = task.measured().get(i);
      engine.await(request);
      long start = System.nanoTime();
      hits[i] = engine.search(request, task.k(), width);
      micros[i] = (System.nanoTime() - start) / 1e3;
    }
    Engine.Counts work = engine.counts().minus(before);
    Arrays.sort(micros);
    return new Point(
        width,
        task.answers().meanRecall(hits, task.k()),
        Arrays.stream(micros).sum() / count,
        micros[(count - 1) / 2],
        Point.p99(micros),
        (double) work.vectorsScored() / count,
        (double) work.nodesExpanded() / count,
        (double) work.catapultHits() / Math.max(1, work.searches()),
        work.backgroundNanos() / 1e3 / count);
  }

  /** Runs the requests, and returns the seconds that they took. */
  public static double replay(Engine engine, List<Request> requests, int k, int width)
      throws IOException {
    long start = System.nanoTime();
    for (Request request : requests) {
      engine.await(request);
      engine.search(request, k, width);
    }
    return (System.nanoTime() - start) / 1e9;
  }

  /** Runs the requests, and returns the mean of the vectors scored. */
  public static double scored(Engine engine, List<Request> requests, int k, int width)
      throws IOException {
    Engine.Counts before = engine.counts();
    replay(engine, requests, k, width);
    return (double) engine.counts().minus(before).vectorsScored() / requests.size();
  }

  /** Queries a second, with threads that each take the next request of the stream. */
  public static double throughput(
      Engine engine, List<Request> requests, int k, int width, int threads) throws IOException {
    AtomicInteger next = new AtomicInteger();
    Callable<Boolean> worker =
        () -> {
          for (int i = next.getAndIncrement(); i < requests.size(); i = next.getAndIncrement()) {
            engine.search(requests.get(i), k, width);
          }
          return true;
        };
    try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
      long start = System.nanoTime();
      for (Future<Boolean> done : pool.invokeAll(Collections.nCopies(threads, worker))) {
        done.get();
      }
      return requests.size() * 1e9 / (double) (System.nanoTime() - start);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException("interrupted", e);
    } catch (ExecutionException e) {
      throw new IOException("a search failed", e);
    }
  }
}
