package io.github.lucenecatapult.graph;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executor;
import org.apache.lucene.search.TaskExecutor;
import org.apache.lucene.util.IORunnable;
import org.jspecify.annotations.Nullable;

/** The threads that a build may use, and its way to learn that it is no longer wanted. */
public final class Workers {
  private static final int MAX_WORKERS = 16;

  interface Task {
    void run(int worker) throws IOException;
  }

  private final @Nullable TaskExecutor executor;
  private final IORunnable abortCheck;

  /**
   * Without an executor, all work runs on the calling thread.
   *
   * @param abortCheck throws if the build should stop
   */
  public Workers(@Nullable Executor executor, IORunnable abortCheck) {
    this.executor = executor == null ? null : new TaskExecutor(executor);
    this.abortCheck = abortCheck;
  }

  public void checkAborted() throws IOException {
    abortCheck.run();
  }

  int count() {
    return executor == null ? 1 : Math.min(MAX_WORKERS, Runtime.getRuntime().availableProcessors());
  }

  /** Runs the task once for each of {@code count} workers, and waits for them all. */
  void runAll(int count, Task task) throws IOException {
    checkAborted();
    List<Callable<Boolean>> tasks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int worker = i;
      tasks.add(
          () -> {
            task.run(worker);
            return true;
          });
    }
    if (executor == null) {
      task.run(0);
    } else {
      executor.invokeAll(tasks);
    }
  }
}
