package io.github.lucenecatapult;

import io.github.lucenecatapult.registry.Registry;
import java.util.Locale;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The settings that can be given as system properties, for hosts that load the format by name. They
 * are read once. A bad value is logged and ignored, since it must not keep an index from opening.
 */
final class SystemDefaults {
  private static final String MODE_PROPERTY = "lucene.catapult.mode";
  private static final String BUDGET_PROPERTY = "lucene.catapult.budgetBytes";

  private static final CatapultMode MODE = parseMode(property(MODE_PROPERTY));

  static {
    Registry registry = Registry.shared();
    registry.setBudget(parseBudget(property(BUDGET_PROPERTY), registry.indexes().budget().limit()));
  }

  private SystemDefaults() {}

  static CatapultMode mode() {
    return MODE;
  }

  /** The shared registry, with its budget set. */
  static Registry registry() {
    return Registry.shared();
  }

  private static CatapultMode parseMode(@Nullable String value) {
    try {
      return value == null
          ? CatapultMode.NEIGHBORHOOD
          : CatapultMode.valueOf(value.strip().toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException e) {
      warn(MODE_PROPERTY, "off, best_hit or neighborhood", value);
      return CatapultMode.NEIGHBORHOOD;
    }
  }

  private static long parseBudget(@Nullable String value, long otherwise) {
    if (value == null) {
      return otherwise;
    }
    if (value.strip().matches("[0-9]{1,18}")) {
      return Long.parseLong(value.strip());
    }
    warn(BUDGET_PROPERTY, "a number of bytes, 0 or more", value);
    return otherwise;
  }

  private static @Nullable String property(String name) {
    try {
      return System.getProperty(name);
    } catch (SecurityException e) {
      return null;
    }
  }

  private static void warn(String property, String expected, @Nullable String value) {
    Logger.getLogger("io.github.lucenecatapult")
        .warning(property + " must be " + expected + ", got \"" + value + "\"; using the default.");
  }
}
