package io.github.lucenecatapult.benchmarks.measure;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Optional;
import org.junit.Test;

public class PointTest {
  private static Point point(int width, double recall, double micros) {
    return new Point(width, recall, micros, micros, 2 * micros, 10 * micros, 0, 0, 0);
  }

  private static final List<Point> CURVE =
      List.of(point(40, 0.98, 300), point(10, 0.8, 50), point(20, 0.9, 100));

  @Test
  public void interpolatesBetweenTheNeighborsOfTheTarget() {
    Point at = Point.atRecall(CURVE, 0.92).orElseThrow();
    assertEquals(0.92, at.recall(), 1e-9);
    assertEquals(150, at.mean(), 1e-9);
    assertEquals(300, at.p99(), 1e-9);
    assertEquals(1500, at.scored(), 1e-9);
  }

  @Test
  public void extrapolatesInNeitherDirection() {
    assertEquals(Optional.of(point(10, 0.8, 50)), Point.atRecall(CURVE, 0.5));
    assertEquals(Optional.empty(), Point.atRecall(CURVE, 0.99));
  }

  @Test
  public void oneDisturbedRoundDoesNotMoveTheMedian() {
    assertEquals(
        11, Point.median(List.of(point(1, 1, 10), point(1, 1, 900), point(1, 1, 11))).mean(), 0);
  }
}
