package io.github.lucenecatapult;

/** Refuses a setting with its name, its range and the value given. */
final class Ranges {
  private Ranges() {}

  static void check(String setting, long value, long min, long max) {
    if (value < min || value > max) {
      String range = max == Long.MAX_VALUE ? "at least " + min : "from " + min + " to " + max;
      throw new IllegalArgumentException(setting + " must be " + range + ", got " + value);
    }
  }
}
