package io.github.lucenecatapult.registry;

import java.io.Closeable;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * All tables, by segment id, field and mode, under one memory budget.
 *
 * <p>Invariants: a table exists only while a reader holds a {@link Lease} on its segment, and
 * {@link #bytes} is the sum over the tables and leased segments. Both are kept by creating and
 * removing tables only under this object's lock, which is taken before a table's and never after.
 * Searches read the maps without it. A search that races with eviction or {@link #clear} may write
 * to a table that has just been dropped, which loses that one entry.
 *
 * <p>Over budget, the table with the least recent use for its size shrinks first, so in the long
 * run each table's share follows its use.
 */
public final class Registry {
  private static final Registry SHARED = new Registry();

  /** A segment's id and its node in the map. */
  private static final long SEGMENT_BYTES = 112;

  /** With less than this to spare, a new table would be evicted at once. */
  private static final long MIN_USEFUL_BYTES = 2048;

  private static final long MAX_DEFAULT_BUDGET = 64L << 20;
  private static final int HEAP_SHARE_DIVISOR = 32;

  enum Kind {
    NEIGHBORHOODS,
    BEST_HITS
  }

  record Key(String segment, String field, Kind kind) {}

  /** What a field holds now, and its running totals. */
  public record Usage(Counters counters, long entries, long bytes) {}

  private record Victim(Key key, Table table, double useByByte) {
    Victim(Key key, Table table) {
      this(key, table, table.use / (double) table.bytes());
    }
  }

  private final Map<Key, Table> tables = new ConcurrentHashMap<>();
  private final Map<String, Counters> counters = new ConcurrentHashMap<>();
  private final Map<String, Integer> readersBySegment = new HashMap<>();
  private final AtomicLong bytes = new AtomicLong();
  private volatile long budget =
      Math.min(MAX_DEFAULT_BUDGET, Runtime.getRuntime().maxMemory() / HEAP_SHARE_DIVISOR);
  private volatile int bestHitBits = 8;
  private volatile int bestHitCapacity = 40;

  Registry() {}

  public static Registry shared() {
    return SHARED;
  }

  /** One reader's claim on a segment's entries. */
  public final class Lease implements Closeable {
    private final String segment;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Lease(String segment) {
      this.segment = segment;
    }

    public FieldMemory field(String name) {
      return new FieldMemory(Registry.this, segment, name);
    }

    @Override
    public void close() {
      if (!closed.getAndSet(true)) {
        release(segment);
      }
    }
  }

  /** A segment's id in the form that the registry keys by. */
  public static String segmentKey(byte[] segmentId) {
    return HexFormat.of().formatHex(segmentId);
  }

  /** Lets a segment have entries until the lease, and every other one on it, is closed. */
  public synchronized Lease open(String segment) {
    if (readersBySegment.merge(segment, 1, Integer::sum) == 1) {
      bytes.addAndGet(SEGMENT_BYTES);
    }
    return new Lease(segment);
  }

  private synchronized void release(String segment) {
    if (readersBySegment.merge(segment, -1, Integer::sum) == 0) {
      readersBySegment.remove(segment);
      bytes.addAndGet(-SEGMENT_BYTES);
      for (Key key : tables.keySet()) {
        if (key.segment().equals(segment)) {
          drop(key);
        }
      }
    }
  }

  synchronized boolean isOpen(String segment) {
    return readersBySegment.containsKey(segment);
  }

  @Nullable Table table(Key key) {
    return tables.get(key);
  }

  /** The table, made if need be; null if the segment is closed or the budget allows none. */
  @Nullable Table tableToWrite(Key key) {
    Table table = tables.get(key);
    return table != null || budget < MIN_USEFUL_BYTES ? table : create(key);
  }

  private synchronized @Nullable Table create(Key key) {
    if (!isOpen(key.segment())) {
      return null;
    }
    return tables.computeIfAbsent(
        key,
        k -> k.kind() == Kind.BEST_HITS ? new BestHitTable(bytes) : new NeighborhoodTable(bytes));
  }

  private void drop(Key key) {
    Table table = tables.remove(key);
    if (table != null) {
      table.drop();
    }
  }

  Map<Key, Table> tables() {
    return new HashMap<>(tables);
  }

  Counters counters(String field) {
    Counters known = counters.get(field);
    return known != null ? known : counters.computeIfAbsent(field, unused -> new Counters());
  }

  void enforceBudget() {
    if (bytes.get() > budget) {
      evict();
    }
  }

  private synchronized void evict() {
    if (bytes.get() <= budget) {
      return;
    }
    PriorityQueue<Victim> victims =
        new PriorityQueue<>(Comparator.comparingDouble(Victim::useByByte));
    tables.forEach(
        (key, table) -> {
          table.use /= 2;
          victims.add(new Victim(key, table));
        });
    // Going well below the budget spreads the cost of this pass over many additions.
    while (bytes.get() > budget - budget / 8 && !victims.isEmpty()) {
      Victim victim = victims.remove();
      int before = victim.table().entries();
      victim.table().shrink();
      int after = victim.table().entries();
      counters(victim.key().field()).evictions.add(Math.max(0, before - after));
      if (after == 0) {
        drop(victim.key());
      } else {
        victims.add(new Victim(victim.key(), victim.table()));
      }
    }
  }

  /** Forgets every entry and resets the counters. */
  public synchronized void clear() {
    tables.keySet().forEach(this::drop);
    counters.clear();
  }

  public long bytes() {
    return bytes.get();
  }

  public long budget() {
    return budget;
  }

  public void setBudget(long budget) {
    this.budget = budget;
    enforceBudget();
  }

  /** Usage by field name, in alphabetical order. */
  public Map<String, Usage> usage() {
    Map<String, Usage> usage = new TreeMap<>();
    counters.forEach((field, totals) -> usage.put(field, new Usage(totals, 0, 0)));
    tables.forEach(
        (key, table) ->
            usage.merge(
                key.field(),
                new Usage(counters(key.field()), table.entries(), table.bytes()),
                (a, b) ->
                    new Usage(a.counters(), a.entries() + b.entries(), a.bytes() + b.bytes())));
    return usage;
  }

  /** Sets the paper's L and b, for repeating its experiments, and clears the registry. */
  public void setBestHitShape(int bits, int capacity) {
    if (bits < 1 || bits > 30 || capacity < 1) {
      throw new IllegalArgumentException(
          "bits must be 1 to 30 and capacity positive, got " + bits + " and " + capacity);
    }
    bestHitBits = bits;
    bestHitCapacity = capacity;
    clear();
  }

  int bestHitBits() {
    return bestHitBits;
  }

  int bestHitCapacity() {
    return bestHitCapacity;
  }
}
