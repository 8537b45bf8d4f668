package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.engine.Engine;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * An engine, set up for a task.
 *
 * @param width of the beam. At 12.25, a quarter of the queries get 13 and the others 12, so that a
 *     recall can be met without overshooting it.
 * @param threads how many search at once
 */
public record Setting(Engine engine, Task task, double width, int threads) {
  private static final int CACHE_WARMING_QUERIES = 500;

  public Setting(Engine engine, Task task, double width) {
    this(engine, task, width, 1);
  }

  public String name() {
    return threads == 1 ? engine.name() : engine.name() + ", " + threads + " threads";
  }

  /** Goes by the vector, so that a repeated query always gets the same width. */
  public int widthFor(Request request) {
    return (int) (width + new SplittableRandom(Arrays.hashCode(request.vector())).nextDouble());
  }

  /**
   * Clears what the engine has learned, and runs the learning part. One that learns nothing gets
   * only the end of it, which warms the processor's caches as much.
   */
  public void prepare() throws IOException {
    engine.forget();
    int size = task.learning().size();
    int warming = Math.min(CACHE_WARMING_QUERIES, task.measured().size() / 4);
    replay(task.learning().subList(engine.learns() ? 0 : Math.max(0, size - warming), size));
  }

  /** Runs the requests on this thread, and keeps no figure. */
  public void replay(List<Request> requests) throws IOException {
    for (Request request : requests) {
      engine.await(request);
      engine.search(request, task.k(), widthFor(request));
    }
    engine.settle();
  }

  /**
   * Measures the engine alone, in whatever state it is in. A ratio of times needs {@link Turns}.
   */
  public Timing measure() throws IOException {
    Pass pass = new Pass(this, Pass.turnLength(List.of(this)), 0);
    for (int turn = 0; turn < pass.turns.length; turn++) {
      pass.takeTurn(turn);
    }
    return new Timing(this, List.of(pass.sample(0, 1)));
  }

  /** Learns afresh, and measures the engine alone. */
  public Timing run() throws IOException {
    prepare();
    return measure();
  }
}
