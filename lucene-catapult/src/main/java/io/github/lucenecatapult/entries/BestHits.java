package io.github.lucenecatapult.entries;

import io.github.lucenecatapult.budget.Budget;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.lucene.util.RamUsageEstimator;

/**
 * The buckets of the paper's Algorithm 2: for each LSH code and filter, the best hits of recent
 * queries, most recent first. A bucket is replaced whole, under this object's lock, so readers take
 * none.
 */
public final class BestHits {
  private static final int[] EMPTY = new int[0];

  /** A bucket's key and its node in the map. */
  private static final long BUCKET_BYTES = 72;

  /** The paper's L and b: the bits of a code, and the most hits in a bucket. */
  public record Shape(int bits, int capacity) {
    public static final Shape USUAL = new Shape(8, 40);

    public Shape {
      if (bits < 1 || bits > 30 || capacity < 1) {
        throw new IllegalArgumentException(
            "bits must be 1 to 30 and capacity positive, got " + bits + " and " + capacity);
      }
    }
  }

  /** Names a bucket. */
  public record Key(int code, long filter) {}

  private final Map<Key, int[]> buckets = new ConcurrentHashMap<>(2);
  private final Budget.Account account;
  private final Shape shape;

  public BestHits(Budget.Account account, Shape shape) {
    this.account = account;
    this.shape = shape;
  }

  public Key key(Signature query, long filter) {
    return new Key((int) query.signs0 & (1 << shape.bits) - 1, filter);
  }

  /** The best hits in a bucket: its filter's own, or else those of unfiltered queries. */
  public int[] find(Key key) {
    int[] own = buckets.get(key);
    return own != null ? own : buckets.getOrDefault(new Key(key.code, 0), EMPTY);
  }

  /** Puts a node first, evicting the least recently used from a full bucket. */
  public synchronized void add(Key key, int node) {
    IntStream others = IntStream.of(buckets.getOrDefault(key, EMPTY)).filter(old -> old != node);
    put(key, IntStream.concat(IntStream.of(node), others).toArray());
  }

  /** Puts nodes behind those that a bucket has. */
  public synchronized void append(Key key, int[] nodes) {
    IntStream known = IntStream.of(buckets.getOrDefault(key, EMPTY));
    put(key, IntStream.concat(known, IntStream.of(nodes)).distinct().toArray());
  }

  /** Replaces a bucket by the first of some nodes, if the budget has room. */
  public synchronized void put(Key key, int[] nodes) {
    int[] bucket = Arrays.copyOf(nodes, Math.min(nodes.length, shape.capacity));
    if (account.tryCharge(bytes(bucket) - bytes(buckets.getOrDefault(key, EMPTY)))) {
      buckets.compute(key, (same, old) -> bucket.length == 0 ? null : bucket);
    }
  }

  private static long bytes(int[] bucket) {
    return bucket.length == 0 ? 0 : BUCKET_BYTES + RamUsageEstimator.sizeOf(bucket);
  }

  public Map<Key, int[]> all() {
    return new HashMap<>(buckets);
  }

  /** The number of hits in all buckets. */
  public int size() {
    return buckets.values().stream().mapToInt(bucket -> bucket.length).sum();
  }

  /** Evicts the least recently used eighth of each bucket, and at least one hit. */
  public synchronized void shrink() {
    all().forEach((key, bucket) -> put(key, Arrays.copyOf(bucket, bucket.length * 7 / 8)));
  }
}
