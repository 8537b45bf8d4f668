package io.github.lucenecatapult.upkeep;

import io.github.lucenecatapult.memory.Counters.Count;
import io.github.lucenecatapult.memory.Indexes;
import io.github.lucenecatapult.memory.Memory;
import io.github.lucenecatapult.view.View;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.lucene.store.AlreadyClosedException;

/**
 * The one writer of links, renumbering, eviction and the model.
 *
 * <p>The maintainer is whoever holds {@link #lock}: usually one daemon thread, and for a moment the
 * caller of a method such as {@code warm}, {@code save} or {@code clear}. It gives the lock up
 * after each short step, and may read files under it, because no query, refresh or close ever asks
 * for it. Those only leave work in its queues. The queues of what searches have shown are bounded,
 * and drop what does not fit, whatever it would have shown.
 *
 * <p>The thread polls, since waking it would cost a query more than all of its learning does. It
 * ends when it has been idle for a while.
 */
public final class Maintainer {
  /** Applications know it by this name, as in their checks for leaked threads. */
  private static final String THREAD_NAME = "lucene-catapult-links";

  private static final Duration POLL = Duration.ofNanos(500_000);
  private static final Duration IDLE = Duration.ofMillis(200);

  /** Fewer observations than this can wait for more, and start no thread. */
  private static final int BATCH = 16;

  /** What someone does as the maintainer. */
  public interface Work<E extends Exception> {
    void run() throws E;
  }

  /** Fair, so that a caller gets its turn between two steps. */
  private final ReentrantLock lock = new ReentrantLock(true);

  private final BlockingQueue<Observation> observations = new ArrayBlockingQueue<>(2048);

  private final BlockingQueue<Lesson> lessons = new ArrayBlockingQueue<>(256);

  /** Short, so that an audit is of the queries that are still coming. */
  private final BlockingQueue<Audit> audits = new ArrayBlockingQueue<>(8);

  private final Queue<Upkeep> upkeep = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean running = new AtomicBoolean();

  private final Evictor evictor;

  public Maintainer(Indexes indexes) {
    this.evictor = new Evictor(indexes);
  }

  /** Has a memory brought up to date with a view, unless that is done or under way. */
  public void request(View view, Memory memory) {
    if (memory.claimUpkeep(view.numbering())) {
      upkeep.add(new Upkeep(view, memory));
      wake();
    }
  }

  public void observe(Observation observation) {
    offer(observations, observation);
  }

  public void teach(Lesson lesson) {
    offer(lessons, lesson);
  }

  public void audit(Audit audit) {
    offer(audits, audit);
  }

  private <T extends Task> void offer(Queue<T> queue, T task) {
    long bytes = task.bytes();
    Memory memory = task.memory();
    boolean charged = memory.account.tryCharge(bytes);
    if (!charged || !queue.offer(task)) {
      memory.account.charge(charged ? -bytes : 0);
      memory.counters.add(Count.DROPPED_OBSERVATIONS, 1);
    }
  }

  /** Starts the thread, if there is work and it has ended. */
  public void wake() {
    if (!running.get() && hasWork() && running.compareAndSet(false, true)) {
      try {
        Thread.ofPlatform()
            .name(THREAD_NAME)
            .daemon()
            .inheritInheritableThreadLocals(false)
            .start(this::serve);
      } catch (RuntimeException | Error e) {
        running.set(false);
        throw e;
      }
    }
  }

  private boolean hasWork() {
    return !upkeep.isEmpty()
        || !audits.isEmpty()
        || !lessons.isEmpty()
        || observations.size() >= BATCH
        || evictor.isNeeded();
  }

  private void serve() {
    try {
      for (long idle = 0; idle < IDLE.toNanos(); ) {
        if (hasWork()) {
          exclusively(this::takeTurn);
          idle = 0;
        } else {
          long pause = Math.max(POLL.toNanos(), idle / 4);
          LockSupport.parkNanos(pause);
          idle += pause;
        }
      }
    } finally {
      running.set(false);
    }
    wake();
  }

  /** Does a little of each kind of work, so that none waits for another to finish. */
  private void takeTurn() {
    evictor.makeRoom(0);
    runAll(observations, observations.size());
    runAll(lessons, lessons.size());
    runAll(audits, 1);
    Upkeep next = upkeep.poll();
    if (next != null && stepSafely(next)) {
      upkeep.add(next);
    }
  }

  private void runAll(Queue<? extends Task> queue, int most) {
    Task task;
    for (int left = most; left > 0 && (task = queue.poll()) != null; left--) {
      stepSafely(task);
    }
  }

  private boolean stepSafely(Task task) {
    try {
      return step(task);
    } catch (IOException | RuntimeException | AssertionError e) {
      if (!isClosing(task, e)) {
        Logger.getLogger("io.github.lucenecatapult")
            .log(Level.WARNING, "Background work failed; searches go on without it.", e);
      }
      return false;
    }
  }

  private boolean step(Task task) throws IOException {
    long start = System.nanoTime();
    boolean more = false;
    boolean failed = false;
    try {
      more = !task.memory().isDropped() && task.step(evictor);
      return more;
    } catch (IOException | RuntimeException | AssertionError e) {
      failed = !isClosing(task, e);
      throw e;
    } finally {
      if (!task.memory().isDropped()) {
        task.memory().counters.add(Count.BACKGROUND_NANOS, System.nanoTime() - start);
      }
      if (!more) {
        task.memory().account.charge(-task.bytes());
        task.end(failed);
      }
    }
  }

  /** A compound file is closed before the vector reader that is in it. */
  private static boolean isClosing(Task task, Throwable cause) {
    return cause instanceof AlreadyClosedException
        || cause instanceof ClosedChannelException
        || task.hasClosedSegment();
  }

  /** Does something as the maintainer. */
  public <E extends Exception> void exclusively(Work<E> work) throws E {
    lock.lock();
    try {
      work.run();
    } finally {
      lock.unlock();
    }
  }

  /** Brings a memory up to date with a view, on this thread. */
  public void finish(View view, Memory memory) throws IOException {
    Upkeep own = new Upkeep(view, memory);
    for (boolean more = true; more; ) {
      lock.lock();
      try {
        more = step(own);
      } finally {
        lock.unlock();
      }
    }
  }

  /** Does all that is waiting, but for the linking, on this thread. */
  public void drain() {
    exclusively(
        () -> {
          upkeep.removeIf(each -> each.isNew() && !stepSafely(each));
          runAll(observations, observations.size());
          runAll(lessons, lessons.size());
          runAll(audits, audits.size());
          evictor.makeRoom(0);
        });
  }
}
