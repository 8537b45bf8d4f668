package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.engine.Engine;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.lucene.util.IOSupplier;

/** Finds, by recall alone, the two neighboring widths between which an engine reaches a target. */
public final class WidthSearch {
  private static final double STEP = 1.25;
  private static final int MAX_WIDTH = 1000;

  /** Each step up the ladder removes about this share of the misses; it guides the guesses. */
  private static final double MISSES_KEPT_PER_STEP = 0.8;

  private static final int MAX_JUMP = 5;

  private final Cache cache;
  private final Engine engine;
  private final Task task;
  private final List<Integer> ladder = new ArrayList<>();
  private final Map<Integer, Double> recalls = new HashMap<>();

  public WidthSearch(Cache cache, Engine engine, Task task) {
    this.cache = cache;
    this.engine = engine;
    this.task = task;
    int widest = Math.max(MAX_WIDTH, 10 * task.k());
    for (int width = task.k(); width < widest; width = wider(width)) {
      ladder.add(width);
    }
    ladder.add(widest);
  }

  static int wider(int width) {
    return (int) Math.ceil(width * STEP);
  }

  /**
   * The widths around the target, ascending. It is only the narrowest if that reaches the target
   * already, and only the widest if even that does not.
   *
   * @param hint the width to try first
   */
  public List<Integer> bracket(double target, int hint) throws IOException {
    int below = -1;
    int above = ladder.size();
    int step = (int) ladder.stream().filter(width -> width < hint).count();
    while (above - below > 1) {
      step = Math.clamp(step, below + 1, above - 1);
      double recall = recall(ladder.get(step));
      if (recall >= target) {
        above = step;
      } else {
        below = step;
      }
      double ratio = (1.0001 - target) / (1.0001 - recall);
      step +=
          Math.clamp(
              Math.round(Math.log(ratio) / Math.log(MISSES_KEPT_PER_STEP)), -MAX_JUMP, MAX_JUMP);
    }
    return ladder.subList(Math.max(0, below), Math.min(ladder.size(), above + 1));
  }

  /** The narrowest width that reaches the target, or else the widest. */
  public int widthFor(double target) throws IOException {
    return bracket(target, task.k()).getLast();
  }

  double recall(int width) throws IOException {
    Double recall = recalls.get(width);
    if (recall == null) {
      IOSupplier<Double> pass = () -> Passes.run(engine, task, width).recall();
      Optional<String> id = engine.stableId();
      recall =
          id.isEmpty()
              ? pass.get()
              : cache.value(
                  "recall/" + Cache.hash(List.of(id.get(), task.id(), width)), Double.class, pass);
      recalls.put(width, recall);
    }
    return recall;
  }
}
