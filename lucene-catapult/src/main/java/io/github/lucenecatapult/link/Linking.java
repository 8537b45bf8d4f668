package io.github.lucenecatapult.link;

import io.github.lucenecatapult.registry.IndexView;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.lucene.store.AlreadyClosedException;

/**
 * Runs {@link LinkJob}s. One daemon thread serves all indexes in turn, and ends when it has nothing
 * to do. It holds no reader: when one is closed under it, the job ends, and the next reader's job
 * takes up what is left.
 */
public final class Linking {
  private static final long IDLE_MILLIS = 200;

  private static final Executor BACKGROUND =
      new ThreadPoolExecutor(
          0,
          1,
          IDLE_MILLIS,
          TimeUnit.MILLISECONDS,
          new LinkedBlockingQueue<>(),
          Thread.ofPlatform()
              .name("lucene-catapult-links")
              .daemon()
              .inheritInheritableThreadLocals(false)
              .factory());

  private Linking() {}

  /** Has the segments linked in the background, unless that is done or under way. */
  public static void start(Segments segments) {
    IndexView view = segments.view();
    if (view != null && view.claimLinking()) {
      BACKGROUND.execute(() -> takeTurn(new LinkJob(segments, view), view));
    }
  }

  /** Links the segments on this thread. */
  public static void finish(Segments segments) throws IOException {
    IndexView view = segments.view();
    if (view != null && segments.count() > 1) {
      new LinkJob(segments, view).finish();
    }
  }

  private static void takeTurn(LinkJob job, IndexView view) {
    try {
      if (job.step()) {
        BACKGROUND.execute(() -> takeTurn(job, view));
        return;
      }
    } catch (IOException | RuntimeException | AssertionError e) {
      // A compound file is closed before the vector reader that is in it.
      boolean closed = e instanceof AlreadyClosedException || e instanceof ClosedChannelException;
      if (!closed && !job.hasClosedSegment()) {
        view.finishLinking();
        Logger.getLogger("io.github.lucenecatapult")
            .log(Level.WARNING, "Could not link segments, which will be searched one by one.", e);
      }
    }
    view.releaseLinking();
  }
}
