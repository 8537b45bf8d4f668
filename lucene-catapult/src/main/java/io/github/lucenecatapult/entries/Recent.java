package io.github.lucenecatapult.entries;

import io.github.lucenecatapult.budget.Budget;
import io.github.lucenecatapult.util.GuardedBy;
import org.jspecify.annotations.Nullable;

/**
 * The last few answers of a memory. Lucene runs a query twice to sort it with scores, and demands
 * the same hits. Whatever has been learned, linked or measured in between, the second run finds its
 * answer here.
 */
public final class Recent {
  private static final int SLOTS = 32;
  public static final long BYTES = SLOTS * (2L * Long.BYTES + Integer.BYTES);

  // Written under the lock, and read without: a reader checks the entry that it finds.
  private final long[] keys = new long[SLOTS];
  private final @Nullable Entry[] entries = new Entry[SLOTS];

  @GuardedBy("this")
  private final long[] charged = new long[SLOTS];

  @GuardedBy("this")
  private int next;

  private final Budget.Account account;

  public Recent(Budget.Account account) {
    this.account = account;
  }

  /** The latest answer under a key, which stands for a query and all its settings. */
  public @Nullable Entry find(long key) {
    int slot = slotOf(key);
    return slot < 0 ? null : entries[slot];
  }

  private int slotOf(long key) {
    for (int slot = 0; slot < SLOTS; slot++) {
      if (keys[slot] == key) {
        return slot;
      }
    }
    return -1;
  }

  /** Takes an entry, which is paid for already if it is among the {@link Entries}. */
  public synchronized void add(long key, Entry entry, boolean isPaidFor) {
    int old = slotOf(key);
    if (old >= 0) {
      put(old, 0, null, 0);
    }
    put(next, key, entry, isPaidFor ? 0 : entry.bytes());
    next = (next + 1) % SLOTS;
  }

  private synchronized void put(int slot, long key, @Nullable Entry entry, long bytes) {
    if (bytes == charged[slot] || account.tryCharge(bytes - charged[slot])) {
      charged[slot] = bytes;
      entries[slot] = entry;
      keys[slot] = key;
    }
  }
}
