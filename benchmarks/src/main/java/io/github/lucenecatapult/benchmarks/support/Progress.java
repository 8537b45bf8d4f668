package io.github.lucenecatapult.benchmarks.support;

import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** Progress goes to standard error, so that standard output holds only results. */
public final class Progress {
  private static final int LOG_INTERVAL_MILLIS = 15_000;
  private static final int LOG_WIDTH = 110;

  private Progress() {}

  /** A bar that is redrawn on a terminal, and printed now and then into a log. */
  @SuppressWarnings("SystemConsoleNull") // It is null without a terminal again, since Java 25.
  public static ProgressBar bar(String task, long steps) {
    ProgressBarBuilder builder =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(steps)
            .setStyle(ProgressBarStyle.ASCII);
    if (System.console() == null) {
      builder
          .setConsumer(new DelegatingProgressBarConsumer(System.err::println, LOG_WIDTH))
          .setUpdateIntervalMillis(LOG_INTERVAL_MILLIS);
    }
    return builder.build();
  }

  public static void note(String message) {
    System.err.println(message);
  }
}
