package io.github.lucenecatapult.entries;

import io.github.lucenecatapult.budget.Budget;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries of one memory. Lookups take no lock. Queries add, and the maintainer replaces and
 * evicts, under this object's lock; each change ends in a volatile write, so later lookups see it.
 */
public final class Entries {
  /** About 45 degrees. An entry that is farther saves less time than it takes to find. */
  private static final float CLOSE_GAP = 0.25f;

  private final Budget.Account account;
  private volatile EntryIndex index = EntryIndex.EMPTY;

  /** Counts additions, as the time for {@link Entry#lastUsed}. Written under the lock. */
  private int clock;

  /** Of the last thousand queries. Any query writes it; a lost update only delays a change. */
  private float closeShare = 1;

  public Entries(Budget.Account account) {
    this.account = account;
  }

  /** The latest entry for this very query and filter. */
  public @Nullable Entry find(long hash, long filter) {
    return index.find(hash, filter);
  }

  /** The closest entries with a request's filter; if it has none, perhaps those without. */
  public Nearby near(Signature query, Entry.Request request, boolean orUnfiltered) {
    Nearby nearby = new Nearby(request.k(), request.width());
    index.probe(query, request.filter(), nearby);
    Entry repeated = find(request.hash(), request.filter());
    if (repeated != null) {
      nearby.offer(repeated, 0);
    }
    noteLookup(nearby.size() > 0 && nearby.gap(0) < CLOSE_GAP);
    if (orUnfiltered && nearby.size() == 0 && request.filter() != 0) {
      index.probe(query, 0, nearby);
    }
    return nearby;
  }

  public void noteLookup(boolean wasClose) {
    closeShare += ((wasClose ? 1 : 0) - closeShare) / (rarelyHelp() ? 64 : 1024);
  }

  /** Whether queries have long been unlike each other, so that most may do without entries. */
  public boolean rarelyHelp() {
    return closeShare < 1 / 16f;
  }

  /** Notes that an entry helped, which keeps it from eviction. */
  public void touch(Entry entry) {
    entry.lastUsed = clock;
  }

  public int size() {
    return index.size();
  }

  /** Adds an entry if the budget has room, and tells whether it did. */
  public synchronized boolean add(Entry entry) {
    if (index.size() == EntryIndex.MAX_CAPACITY) {
      shrink();
    }
    long growth = index.isFull() ? EntryIndex.bytes(index.size()) - index.bytes() : 0;
    if (!account.tryCharge(entry.bytes() + growth)) {
      return false;
    }
    EntryIndex grown = index.isFull() ? new EntryIndex(all()) : index;
    entry.lastUsed = ++clock;
    Entry replaced = grown.add(entry);
    if (replaced != null) {
      account.charge(-replaced.bytes());
    }
    index = grown;
    return true;
  }

  /** The entries, in the order of their first addition. */
  public synchronized List<Entry> all() {
    return index.all();
  }

  /** Replaces the entry at a place in {@link #all}, unless a query has done so meanwhile. */
  public synchronized void replace(int place, Entry old, Entry renumbered) {
    EntryIndex current = index;
    renumbered.lastUsed = old.lastUsed;
    if (current.replace(place, old, renumbered)) {
      account.charge(renumbered.bytes() - old.bytes());
    }
    index = current;
  }

  /** Evicts the least recently used eighth, and at least one. */
  public synchronized void shrink() {
    List<Entry> entries = all();
    // Ages, not stamps, so that the order survives the clock's wrapping around.
    int[] ages = entries.stream().mapToInt(entry -> clock - entry.lastUsed).toArray();
    int[] sorted = Arrays.stream(ages).sorted().toArray();
    List<Entry> kept = new ArrayList<>();
    long freed = index.bytes();
    for (int i = 0; i < ages.length; i++) {
      if (ages[i] < sorted[(int) (ages.length * 7L / 8)]) {
        kept.add(entries.get(i));
      } else {
        freed += entries.get(i).bytes();
      }
    }
    index = kept.isEmpty() ? EntryIndex.EMPTY : new EntryIndex(kept);
    account.charge(index.bytes() - freed);
  }
}
