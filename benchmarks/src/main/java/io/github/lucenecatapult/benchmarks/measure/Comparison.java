package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.engine.EngineKind;
import java.util.List;
import java.util.Optional;

/**
 * Engines compared at equal recall.
 *
 * @param target the recall asked for, or a lower one if the first engine cannot reach it
 */
public record Comparison(double target, List<Result> results) {
  /**
   * One engine's timed points.
   *
   * @param curve ascending by width
   * @param spread the slowest round's time over the fastest's
   */
  public record Result(
      String engine,
      List<Point> curve,
      Optional<Point> atTarget,
      Optional<Point> atDefault,
      double spread) {}

  public Optional<Result> of(EngineKind kind) {
    return results.stream().filter(result -> result.engine.equals(kind.title())).findFirst();
  }

  public Optional<Point> atTarget(EngineKind kind) {
    return of(kind).flatMap(Result::atTarget);
  }

  /** The first engine, or Lucene's ACORN search where that is faster. */
  public Result baseline() {
    Result first = results.getFirst();
    return of(EngineKind.ACORN).filter(acorn -> mean(acorn) < mean(first)).orElse(first);
  }

  /** Throughput over the baseline's, if both reach the target. */
  public Optional<Double> speedUp(Result result) {
    return baseline()
        .atTarget
        .flatMap(base -> result.atTarget.map(own -> base.mean() / own.mean()));
  }

  /** The time at the target; infinite if it was not reached. */
  public static double mean(Result result) {
    return result.atTarget.map(Point::mean).orElse(Double.POSITIVE_INFINITY);
  }
}
