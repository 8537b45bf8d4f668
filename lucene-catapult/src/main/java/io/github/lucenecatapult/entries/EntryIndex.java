package io.github.lucenecatapult.entries;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * A fixed number of entries, found by the exact query or by LSH code.
 *
 * <p>One thread writes at a time, while any number read without a lock. A reader may see a slot
 * that is stale or not yet filled; it checks whatever it finds against the entry itself, which is
 * immutable, so a race can only cost it a catapult.
 *
 * <p>The code's hyperplanes pass through the mean of the remembered queries, since real queries lie
 * to one side of the documents. The filter is mixed into the code, so that each filter finds its
 * own entries.
 */
final class EntryIndex {
  static final int MAX_CAPACITY = 1 << 20;

  private static final long SHALLOW_BYTES = 128;

  /** For each entry: a reference, two places by hash, and two in buckets. */
  private static final long SLOT_BYTES =
      RamUsageEstimator.NUM_BYTES_OBJECT_REF + 2L * Integer.BYTES + 2L * Long.BYTES;

  /** A bucket is one cache line of slots. */
  private static final int WAYS = 8;

  /** A slot holds 40 signs above the entry's number, so most entries are ruled out unread. */
  private static final long NUMBER_MASK = (1 << 24) - 1;

  private static final int MAX_DIFFERING_SIGNS = 13;
  private static final int FLIPPED_BITS = 6;
  private static final int SPILL_BITS = 3;

  /** The likeliest buckets. The others are read only if these hold no close precedent. */
  private static final int FIRST_PROBES = 8;

  private static final float CLOSE_GAP = 0.2f;
  private static final int MAX_CANDIDATES = 128;

  /** Shared, so it counts as full and as free of charge. */
  static final EntryIndex EMPTY = new EntryIndex(List.of());

  private final @Nullable Entry[] entries;
  private final int[] byHash;
  private final long[] buckets;
  private final int codeBits;
  private final byte[] mean = new byte[Signature.COORDINATES];
  private int size;

  /** Indexes the entries, with room for at least one more. */
  EntryIndex(List<Entry> initial) {
    int capacity = capacityFor(initial.size());
    entries = new Entry[capacity];
    byHash = new int[2 * capacity];
    codeBits = Math.min(Signature.COORDINATES, Integer.numberOfTrailingZeros(2 * capacity / WAYS));
    buckets = new long[WAYS << codeBits];
    for (int i = 0; i < mean.length; i++) {
      int index = i;
      mean[i] =
          (byte) initial.stream().mapToInt(each -> each.coordinate(index)).average().orElse(0);
    }
    initial.forEach(entry -> put(size++, entry));
  }

  int size() {
    return size;
  }

  boolean isFull() {
    return size == entries.length || this == EMPTY;
  }

  private static int capacityFor(int size) {
    return Math.max(4, Integer.highestOneBit(size) << 1);
  }

  /** The bytes of an index that starts with so many entries, without them. */
  static long bytes(int size) {
    return SHALLOW_BYTES + SLOT_BYTES * capacityFor(size);
  }

  long bytes() {
    return this == EMPTY ? 0 : SHALLOW_BYTES + SLOT_BYTES * entries.length;
  }

  List<Entry> all() {
    return Arrays.stream(entries, 0, size).map(Objects::requireNonNull).toList();
  }

  /** Puts an entry for the same query in another's place, unless that has been replaced. */
  boolean replace(int number, Entry old, Entry entry) {
    boolean isThere = number < size && old.equals(entries[number]);
    if (isThere) {
      entries[number] = entry;
    }
    return isThere;
  }

  /** The latest entry for this very query and filter. */
  @Nullable Entry find(long hash, long filter) {
    int number = byHash[hashSlot(hash, filter)] - 1;
    Entry entry = number < 0 ? null : entries[number];
    return entry != null && entry.hash == hash && entry.filter == filter ? entry : null;
  }

  private int hashSlot(long hash, long filter) {
    int mask = byHash.length - 1;
    for (int slot = (int) ((hash ^ filter) >>> 32) & mask; ; slot = slot + 1 & mask) {
      int number = byHash[slot] - 1;
      Entry entry = number < 0 ? null : entries[number];
      if (entry == null || (entry.hash == hash && entry.filter == filter)) {
        return slot;
      }
    }
  }

  /** Adds an entry, and returns the one that it replaces. */
  @Nullable Entry add(Entry entry) {
    int number = byHash[hashSlot(entry.hash, entry.filter)] - 1;
    Entry earlier = number < 0 ? null : entries[number];
    // A cheap answer takes over the repeats, but a thorough one stays for the queries near it.
    boolean replace = earlier != null && (earlier.cheap || !entry.cheap);
    put(replace ? number : size++, entry);
    return replace ? earlier : null;
  }

  private void put(int number, Entry entry) {
    entries[number] = entry;
    byHash[hashSlot(entry.hash, entry.filter)] = number + 1;
    long tag = (entry.signs0 & ~NUMBER_MASK) | (number + 1);
    int[] codes = nearCodes(entry, entry.filter, SPILL_BITS);
    // A burst of queries on one topic overflows into the buckets that lookups probe anyway.
    for (int code : codes) {
      for (int slot = code * WAYS; slot < (code + 1) * WAYS; slot++) {
        int held = (int) (buckets[slot] & NUMBER_MASK) - 1;
        if (held < 0 || held == number) {
          buckets[slot] = tag;
          return;
        }
      }
    }
    int victim = 0;
    long leastWorth = Long.MAX_VALUE;
    for (int slot = codes[0] * WAYS; slot < (codes[0] + 1) * WAYS; slot++) {
      long worth = worth(entries[(int) (buckets[slot] & NUMBER_MASK) - 1]);
      if (worth < leastWorth) {
        leastWorth = worth;
        victim = slot;
      }
    }
    if (leastWorth <= worth(entry)) {
      buckets[victim] = tag;
    }
  }

  /** A full bucket gives up cheap entries first, and among equals the least recently used. */
  private static long worth(@Nullable Entry entry) {
    return entry == null ? Long.MIN_VALUE : entry.lastUsed + (entry.cheap ? 0 : 1L << 32);
  }

  private int code(Signature signature, long filter) {
    int code = (int) filter;
    for (int bit = 0; bit < codeBits; bit++) {
      code ^= ((mean[bit] - signature.coordinate(bit)) >>> 31) << bit;
    }
    return code & (1 << codeBits) - 1;
  }

  /** The query's code, and then those across its least certain bits. */
  private int[] nearCodes(Signature query, long filter, int flippedBits) {
    int[] codes = new int[1 << Math.min(flippedBits, codeBits)];
    codes[0] = code(query, filter);
    for (int count = 1, flipped = 0; count < codes.length; count *= 2) {
      int least = Integer.MAX_VALUE;
      for (int bit = 0; bit < codeBits; bit++) {
        int margin = Math.abs(query.coordinate(bit) - mean[bit]) + ((flipped >>> bit & 1) << 10);
        least = Math.min(least, margin << 4 | bit);
      }
      int flip = 1 << (least & 15);
      flipped |= flip;
      for (int i = 0; i < count; i++) {
        codes[count + i] = codes[i] ^ flip;
      }
    }
    return codes;
  }

  /** Offers the entries of the query's bucket and of those near it. */
  void probe(Signature query, long filter, Nearby nearby) {
    int[] codes = nearCodes(query, filter, FLIPPED_BITS);
    for (int from = 0; from < codes.length && nearby.precedentGap() > CLOSE_GAP; ) {
      int to = from == 0 ? Math.min(codes.length, FIRST_PROBES) : codes.length;
      probe(query, filter, nearby, Arrays.copyOfRange(codes, from, to));
      from = to;
    }
  }

  private void probe(Signature query, long filter, Nearby nearby, int[] codes) {
    // Each loop that misses the cache is short and has no branch, so that its misses overlap.
    long touched = 0;
    for (int code : codes) {
      touched += buckets[code * WAYS] + buckets[code * WAYS + WAYS - 1];
    }
    int[] numbers = new int[MAX_CANDIDATES + WAYS];
    int found = 0;
    for (int i = 0; i < codes.length && found < MAX_CANDIDATES; i++) {
      for (int way = 0; way < WAYS; way++) {
        long slot = buckets[codes[i] * WAYS + way];
        int number = (int) (slot & NUMBER_MASK);
        int differing = Long.bitCount((slot ^ query.signs0) & ~NUMBER_MASK);
        numbers[found] = number - 1;
        found += (differing - MAX_DIFFERING_SIGNS - 1 & -number) >>> 31;
      }
    }
    for (int i = 0; i < found; i++) {
      Entry entry = entries[numbers[i]];
      touched += entry == null ? 0 : entry.signs0 + entry.filter;
    }
    nearby.touched = touched;
    for (int i = 0; i < found; i++) {
      Entry entry = entries[numbers[i]];
      if (entry != null && entry.filter == filter) {
        nearby.offer(entry, query.gap(entry));
      }
    }
  }
}
