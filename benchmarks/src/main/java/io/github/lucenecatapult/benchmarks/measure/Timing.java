package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.engine.Engine;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;

/** What one setting did in all its passes. Times are microseconds. */
public record Timing(Setting setting, List<Sample> samples) {
  /**
   * One pass through the measured queries.
   *
   * @param repeat its round, or in a {@link Series} its run, counting from 0
   */
  @SuppressWarnings("ArrayRecordComponent") // Each is equal only to itself.
  public record Sample(
      int repeat,
      double[] turns,
      double[] times,
      double recall,
      double reported,
      Engine.Counts work) {}

  public int repeats() {
    return samples.getLast().repeat + 1;
  }

  public double recall() {
    return mean(samples, Sample::recall);
  }

  /** The engine's own estimate of its recall, or NaN. */
  public double reportedRecall() {
    return mean(samples, Sample::reported);
  }

  /** The time for a query. On several threads, that is less than a query takes. */
  public double mean() {
    double total = Arrays.stream(turns()).flatMapToDouble(Arrays::stream).sum();
    return total / repeats() / setting.task().measured().size();
  }

  /** The time within which this share of the queries was answered. */
  public double latency(double share) {
    return percentile(
        samples.stream().flatMapToDouble(s -> Arrays.stream(s.times)).toArray(), share);
  }

  /** The mean of a count for a query. */
  public double each(ToLongFunction<Engine.Counts> count) {
    return mean(samples, s -> (double) count.applyAsLong(s.work) / s.times.length);
  }

  public double scored() {
    return each(Engine.Counts::vectorsScored);
  }

  /** How many times as fast this is as another setting of the same {@link Turns}. */
  public Ratio over(Timing other) {
    return Ratio.of(other.turns(), turns());
  }

  /** By repeat and turn, the mean over that repeat's passes. */
  private double[][] turns() {
    double[][] turns = new double[repeats()][samples.getFirst().turns.length];
    for (int i = 0; i < turns.length; i++) {
      int repeat = i;
      List<Sample> passes = samples.stream().filter(pass -> pass.repeat == repeat).toList();
      Arrays.setAll(turns[repeat], turn -> mean(passes, pass -> pass.turns[turn]));
    }
    return turns;
  }

  private static double mean(List<Sample> passes, ToDoubleFunction<Sample> figure) {
    return passes.stream().mapToDouble(figure).average().orElseThrow();
  }

  public static double percentile(double[] values, double share) {
    return Arrays.stream(values).sorted().toArray()[(int) Math.ceil(share * values.length) - 1];
  }
}
