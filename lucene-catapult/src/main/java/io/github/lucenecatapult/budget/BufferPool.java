package io.github.lucenecatapult.budget;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The buffers that searches pass on to each other. They belong to no thread, so virtual threads
 * share them too, and an idle thread holds nothing.
 */
public final class BufferPool {
  private static final int SLOTS = 4 * Runtime.getRuntime().availableProcessors();

  /** Slots are a cache line apart, or threads would contend for it. */
  private static final int SPACING = 16;

  /** One search's buffers. */
  public abstract static class Buffers {
    private long charged;

    protected abstract long bytes();
  }

  private final AtomicReferenceArray<@Nullable Buffers> idle =
      new AtomicReferenceArray<>(SLOTS * SPACING);

  /** Has all buffers that have been given back and not discarded, in use again or not. */
  private final Budget.Account account;

  public BufferPool(Budget budget) {
    account = budget.open(Budget.Use.BUFFERS);
  }

  /** Buffers, if any are idle. A thread tends to get those that it had before. */
  public @Nullable Buffers take() {
    for (int i = 0; i < SLOTS; i++) {
      int slot = slot(i);
      Buffers buffers = idle.get(slot) == null ? null : idle.getAndSet(slot, null);
      if (buffers != null) {
        return buffers;
      }
    }
    return null;
  }

  /** Keeps the buffers for another search, if the budget has room. */
  public void giveBack(Buffers buffers) {
    long growth = buffers.bytes() - buffers.charged;
    if (growth == 0 || account.tryCharge(growth)) {
      buffers.charged += growth;
      for (int i = 0; i < SLOTS; i++) {
        if (idle.compareAndSet(slot(i), null, buffers)) {
          return;
        }
      }
    }
    discard(buffers);
  }

  public void discard(Buffers buffers) {
    account.charge(-buffers.charged);
  }

  /** Gives the bytes back. The pool is not to be used again. */
  public void close() {
    account.close();
  }

  private static int slot(int attempt) {
    return (int) ((Thread.currentThread().threadId() + attempt) % SLOTS) * SPACING;
  }
}
