package io.github.lucenecatapult.benchmarks.measure;

import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/** A ratio of two times, with its 95% confidence interval. */
public record Ratio(double value, double low, double high) {
  /** Student's t for 95%, from one degree of freedom up. */
  private static final double[] STUDENT = {12.71, 4.30, 3.18, 2.78, 2.57};

  /**
   * Takes the times of two engines by repeat and turn. Turns show the noise of a moment, and
   * repeats what lasts for a round or a run, so the interval is the wider of the two that they
   * give.
   */
  static Ratio of(double[][] above, double[][] below) {
    double value = sum(turns(above)) / sum(turns(below));
    if (turns(above).length < 2) {
      return new Ratio(value, 0, Double.MAX_VALUE);
    }
    double margin =
        Math.max(margin(turns(above), turns(below)), margin(repeats(above), repeats(below)));
    return new Ratio(value, value / Math.exp(margin), value * Math.exp(margin));
  }

  /** Of the logarithm of a ratio of sums, from pairs. What slows both of a pair alike cancels. */
  private static double margin(double[] above, double[] below) {
    int freedom = above.length - 1;
    if (freedom == 0) {
      return 0;
    }
    double aboveSum = sum(above);
    double belowSum = sum(below);
    double squares =
        IntStream.range(0, above.length)
            .mapToDouble(i -> Math.pow(above[i] / aboveSum - below[i] / belowSum, 2))
            .sum();
    // Beyond the table, this is within 0.01 of the true value.
    double t = freedom <= STUDENT.length ? STUDENT[freedom - 1] : 1.96 + 2.4 / (freedom - 1.1);
    return t * Math.sqrt(squares * above.length / freedom);
  }

  private static double[] turns(double[][] times) {
    return Arrays.stream(times).flatMapToDouble(Arrays::stream).toArray();
  }

  private static double[] repeats(double[][] times) {
    return Arrays.stream(times).mapToDouble(Ratio::sum).toArray();
  }

  private static double sum(double[] values) {
    return Arrays.stream(values).sum();
  }

  public boolean isTie() {
    return low <= 1 && 1 <= high;
  }

  @Override
  public String toString() {
    return low == 0
        ? "a tie: too few queries"
        : String.format(
            Locale.ROOT, "%s%.2fx (%.2f to %.2f)", isTie() ? "a tie: " : "", value, low, high);
  }
}
