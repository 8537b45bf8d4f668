package io.github.lucenecatapult;

import static org.junit.Assert.assertTrue;

import java.util.Locale;

/** Bounds on recall and counts. With {@code -Dtests.figures=true} they print what they compare. */
final class Figures {
  private Figures() {}

  static void assertAtLeast(String what, double least, double actual) {
    assertFigure(what, actual, "at least", least, actual >= least);
  }

  static void assertAtMost(String what, double most, double actual) {
    assertFigure(what, actual, "at most", most, actual <= most);
  }

  static void assertAtLeast(String what, long least, long actual) {
    assertAtLeast(what, (double) least, (double) actual);
  }

  static void assertAtMost(String what, long most, long actual) {
    assertAtMost(what, (double) most, (double) actual);
  }

  private static void assertFigure(
      String what, double actual, String relation, double bound, boolean holds) {
    String figure = String.format(Locale.ROOT, "%s: %.3f (%s %.3f)", what, actual, relation, bound);
    if (Boolean.getBoolean("tests.figures")) {
      System.out.println(figure);
    }
    assertTrue(figure, holds);
  }
}
