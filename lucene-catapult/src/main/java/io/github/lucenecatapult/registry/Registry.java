package io.github.lucenecatapult.registry;

import java.io.Closeable;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.Directory;
import org.jspecify.annotations.Nullable;

/**
 * All that is held on the heap for speed, under one memory budget: tables of catapults by owner (a
 * segment or a whole index), field and mode; the links of each index; and the searches' buffers.
 *
 * <p>Invariants: a table exists only while its owner is known, to {@link Leases} or to {@link
 * Indexes}, and {@link #bytes} is the sum over all that exists. Both are kept by creating and
 * removing only under this object's lock, which is taken before a table's and never after. Searches
 * read the maps without it. A search that races with eviction or {@link #clear} may write to a
 * table that has just been dropped, which loses that one entry.
 *
 * <p>Over budget, what is left of closed segments goes first. Links stay as long as they keep
 * within their share, since they save the most and take the longest to replace. Then the table with
 * the least recent use for its size shrinks, so in the long run each table's share follows its use.
 */
public final class Registry {
  private static final Registry SHARED = new Registry();

  /** With less than this to spare, a new table would be evicted at once. */
  private static final long MIN_USEFUL_BYTES = 2048;

  private static final double DEFAULT_HEAP_SHARE = 0.1;
  private static final double MAX_LINK_SHARE = 0.75;
  private static final double MAX_BUFFER_SHARE = 0.125;

  /** A snapshot stores a kind as its place in this list. */
  enum Kind {
    NEIGHBORHOODS,
    BEST_HITS,
    RECALL_MODELS,
    EDGES;

    private Table create(AtomicLong total) {
      return switch (this) {
        case NEIGHBORHOODS -> new NeighborhoodTable(total);
        case BEST_HITS -> new BestHitTable(total);
        case RECALL_MODELS -> new RecallTable(total);
        case EDGES -> new EdgeTable(total);
      };
    }
  }

  record Key(String owner, String field, Kind kind) {}

  /** What a field holds now, and its running totals. The links are among the bytes. */
  public record Usage(Counters counters, long entries, long bytes, long linkBytes) {
    private Usage plus(Usage other) {
      return new Usage(
          counters, entries + other.entries, bytes + other.bytes, linkBytes + other.linkBytes);
    }
  }

  private record Victim(Key key, Table table, double useByByte) {
    Victim(Key key, Table table) {
      this(key, table, table.use / (double) table.bytes());
    }
  }

  private final Map<Key, Table> tables = new ConcurrentHashMap<>();
  private final Map<String, Counters> counters = new ConcurrentHashMap<>();
  private final Leases leases = new Leases();
  private final Indexes indexes = new Indexes(this);

  /** Open segments whose tables a merged segment has taken over, so that they need not linger. */
  private final Set<String> inherited = new HashSet<>();

  /** Of all but the buffers. */
  private final AtomicLong bytes = new AtomicLong();

  private final AtomicLong linkBytes = new AtomicLong();
  private volatile BufferPool buffers = new BufferPool(this);
  private volatile long budget = (long) (Runtime.getRuntime().maxMemory() * DEFAULT_HEAP_SHARE);
  private volatile int bestHitBits = 8;
  private volatile int bestHitCapacity = 40;

  Registry() {}

  public static Registry shared() {
    return SHARED;
  }

  /** One reader's claim on a segment's entries. */
  public final class Lease implements Closeable {
    private final String segment;
    private final Directory directory;
    private final AtomicBoolean closed = new AtomicBoolean();

    private Lease(String segment, Directory directory) {
      this.segment = segment;
      this.directory = directory;
    }

    public FieldMemory field(String name) {
      return new FieldMemory(Registry.this, segment, name);
    }

    public boolean isClosed() {
      return closed.get();
    }

    @Override
    public void close() {
      if (!closed.getAndSet(true)) {
        release(segment, directory);
      }
    }
  }

  /** A segment's id in the form that the registry keys by. */
  public static String segmentKey(byte[] segmentId) {
    return HexFormat.of().formatHex(segmentId);
  }

  /** Lets a segment have entries until a while after its last lease is closed. */
  public synchronized Lease open(String segment, Directory directory) {
    leases.overdue().forEach(this::forget);
    if (leases.isAbandoned(segment)) {
      // Or what a reopened index starts with would depend on who has asked for statistics.
      expire();
    }
    charge(leases.knows(segment) ? 0 : Leases.SEGMENT_BYTES);
    leases.open(segment);
    return new Lease(segment, directory);
  }

  private synchronized void release(String segment, Directory directory) {
    if (leases.close(segment, directory)) {
      boolean hasTables =
          !inherited.remove(segment)
              && tables.keySet().stream().anyMatch(key -> key.owner().equals(segment));
      if (!hasTables && !indexes.isMember(segment)) {
        forget(segment);
      }
    }
    leases.overdue().forEach(this::forget);
    if (!leases.anyOpen()) {
      buffers = new BufferPool(this);
    }
  }

  /** Gives up all that is kept for a segment, unless it is open. Call with the lock held. */
  void forget(String segment) {
    if (leases.forget(segment)) {
      charge(-Leases.SEGMENT_BYTES);
      dropTables(segment);
    }
    if (!leases.knows(segment)) {
      indexes.forget(segment);
    }
  }

  /** Notes that a merged segment has taken over this one's tables. */
  synchronized void noteInherited(String segment) {
    if (leases.isOpen(segment)) {
      inherited.add(segment);
    } else if (indexes.isMember(segment)) {
      dropTables(segment);
    } else {
      forget(segment);
    }
  }

  private synchronized void expire() {
    leases.overdue().forEach(this::forget);
    leases.abandoned().forEach(this::forget);
  }

  boolean isOpen(String segment) {
    return leases.isOpen(segment);
  }

  /** Whether the segment is open or lingers. Call with the lock held. */
  boolean knows(String segment) {
    return leases.knows(segment);
  }

  /**
   * The place of a reader's segments in the memory of their index, which is made if need be. Null
   * if there can be none: the budget allows none, or a segment has been closed.
   */
  public @Nullable IndexView view(List<? extends Segment> segments) throws IOException {
    return budget < MIN_USEFUL_BYTES * (1 + segments.size()) ? null : indexes.view(segments);
  }

  Indexes indexes() {
    return indexes;
  }

  public BufferPool buffers() {
    return buffers;
  }

  long bufferAllowance() {
    return leases.anyOpen() ? (long) (budget * MAX_BUFFER_SHARE) : 0;
  }

  @Nullable Table table(Key key) {
    return tables.get(key);
  }

  /** The table, made if need be; null if its owner is closed or the budget allows none. */
  @Nullable Table tableToWrite(Key key) {
    Table table = tables.get(key);
    return table != null || budget < MIN_USEFUL_BYTES ? table : create(key);
  }

  private synchronized @Nullable Table create(Key key) {
    if (!isOpen(key.owner()) && !indexes.owns(key.owner())) {
      return null;
    }
    return tables.computeIfAbsent(key, unused -> key.kind().create(bytes));
  }

  void dropTables(String owner) {
    tables.keySet().stream().filter(key -> key.owner().equals(owner)).forEach(this::drop);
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

  void charge(long difference) {
    bytes.addAndGet(difference);
  }

  void chargeLinks(long difference) {
    linkBytes.addAndGet(difference);
    charge(difference);
  }

  boolean hasRoomForLinks(long more) {
    return linkBytes.get() + more <= budget * MAX_LINK_SHARE;
  }

  private long total() {
    return bytes.get() + buffers.bytes();
  }

  void enforceBudget() {
    if (total() > budget || !hasRoomForLinks(0)) {
      evict();
    }
  }

  private synchronized void evict() {
    // Going well below the budget spreads the cost of this pass over many additions.
    long goal = total() > budget ? budget - budget / 8 : budget;
    for (String segment : leases.lingering()) {
      if (total() > goal || !hasRoomForLinks(0)) {
        forget(segment);
      }
    }
    if (buffers.bytes() > bufferAllowance()) {
      buffers = new BufferPool(this);
    }
    while (!hasRoomForLinks(0) && !indexes.all().isEmpty()) {
      indexes.all().stream()
          .max(Comparator.comparingLong(index -> index.links().bytes()))
          .ifPresent(IndexMemory::dropLinks);
    }
    shrinkTables(goal);
    for (IndexMemory index : indexes.all()) {
      if (total() > budget) {
        indexes.drop(index);
      }
    }
  }

  private void shrinkTables(long goal) {
    if (total() <= goal) {
      return;
    }
    PriorityQueue<Victim> victims =
        new PriorityQueue<>(Comparator.comparingDouble(Victim::useByByte));
    tables.forEach(
        (key, table) -> {
          table.use /= 2;
          victims.add(new Victim(key, table));
        });
    // Links cannot shrink, so the margin is taken from what they leave.
    long fixed = Math.min(goal, linkBytes.get() / 8);
    while (total() > Math.min(budget, goal + fixed) && !victims.isEmpty()) {
      Victim victim = victims.remove();
      int before = victim.table().entries();
      victim.table().shrink();
      int after = victim.table().entries();
      counters(victim.key().field()).evictions.add(Math.max(0, before - after));
      if (victim.table().isEmpty()) {
        drop(victim.key());
      } else {
        victims.add(new Victim(victim.key(), victim.table()));
      }
    }
  }

  /** Forgets everything and resets the counters. */
  public synchronized void clear() {
    indexes.clear();
    leases.lingering().forEach(this::forget);
    tables.keySet().forEach(this::drop);
    inherited.clear();
    buffers = new BufferPool(this);
    counters.clear();
  }

  public long bytes() {
    expire();
    return total();
  }

  public long budget() {
    return budget;
  }

  public synchronized void setBudget(long budget) {
    this.budget = budget;
    evict();
  }

  /** Usage by field name, in alphabetical order. */
  public Map<String, Usage> usage() {
    expire();
    Map<String, Usage> usage = new TreeMap<>();
    counters.forEach((field, totals) -> usage.put(field, new Usage(totals, 0, 0, 0)));
    tables.forEach(
        (key, table) ->
            usage.merge(
                key.field(),
                new Usage(counters(key.field()), table.entries(), table.bytes(), 0),
                Usage::plus));
    for (IndexMemory index : indexes.all()) {
      String field = index.catapults().field();
      long links = index.links().bytes();
      usage.merge(field, new Usage(counters(field), 0, index.bytes() + links, links), Usage::plus);
    }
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
