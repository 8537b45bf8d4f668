package io.github.lucenecatapult.budget;

import io.github.lucenecatapult.util.GuardedBy;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that may be held for speed. Whoever holds some has an {@link Account}. A query's thread
 * only ever asks for bytes, and does without if they are refused; making room is left to the
 * maintainer, which starts before the budget is full.
 */
public final class Budget {
  /** Eviction starts when less than this part of what links leave is free. */
  private static final int SLACK_DIVISOR = 16;

  /** What bytes are for, and the share of the budget that this may take. */
  public enum Use {
    LEARNED(1),
    LINKS(0.75),
    BUFFERS(0.125);

    private final double share;

    Use(double share) {
      this.share = share;
    }
  }

  private final AtomicLong used = new AtomicLong();
  private final Map<Use, AtomicLong> usedFor = new EnumMap<>(Use.class);

  /** Written by the application. */
  private volatile long limit;

  /** What the last eviction left. Another would free nothing until more is used. */
  private volatile long irreducible;

  /** Set by whoever is refused, and cleared by the maintainer. */
  private volatile boolean refused;

  public Budget(long limit) {
    Arrays.stream(Use.values()).forEach(use -> usedFor.put(use, new AtomicLong()));
    this.limit = limit;
  }

  public long limit() {
    return limit;
  }

  public void setLimit(long limit) {
    this.limit = limit;
    this.irreducible = 0;
  }

  public long used() {
    return used.get();
  }

  private AtomicLong usedFor(Use use) {
    return Objects.requireNonNull(usedFor.get(use));
  }

  /** What is left of a use's share, if others make room. Negative if it has been exceeded. */
  public long leftFor(Use use) {
    return (long) (use.share * limit) - usedFor(use).get();
  }

  private long slack() {
    return (limit - usedFor(Use.LINKS).get()) / SLACK_DIVISOR;
  }

  /** Whether it is time to evict, if so many more bytes are needed. */
  public boolean isTight(long more) {
    boolean isFull = used() + more > Math.max(limit - slack(), irreducible);
    return (refused || isFull) && usedFor(Use.LEARNED).get() > 0;
  }

  /** The bytes for an eviction to go down to: low enough to last a while. */
  public long evictionGoal() {
    return limit - 3 * slack();
  }

  public void evicted() {
    refused = false;
    irreducible = used();
  }

  public Account open(Use use) {
    return new Account(use);
  }

  /** One holder's bytes. Closing it gives them all back, so a late writer cannot leak any. */
  public final class Account {
    private final Use use;

    @GuardedBy("this")
    private long bytes;

    @GuardedBy("this")
    private boolean closed;

    private Account(Use use) {
      this.use = use;
    }

    public synchronized long bytes() {
      return bytes;
    }

    public synchronized boolean isClosed() {
      return closed;
    }

    /** Takes more bytes if they fit, and tells whether it did. A negative number always fits. */
    public synchronized boolean tryCharge(long more) {
      if (closed || (more > 0 && more > leftFor(use))) {
        refused |= !closed && use == Use.LEARNED;
        return false;
      }
      for (long before = used(); more <= 0 || before + more <= limit; before = used()) {
        if (used.compareAndSet(before, before + more)) {
          usedFor(use).addAndGet(more);
          bytes += more;
          return true;
        }
      }
      refused = true;
      return false;
    }

    /** Takes bytes for which room has been made, or gives some back. */
    public synchronized void charge(long difference) {
      if (!closed) {
        used.addAndGet(difference);
        usedFor(use).addAndGet(difference);
        bytes += difference;
      }
    }

    public synchronized void close() {
      charge(-bytes);
      closed = true;
    }
  }
}
