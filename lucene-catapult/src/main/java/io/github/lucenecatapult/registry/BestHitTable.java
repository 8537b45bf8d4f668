package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * The buckets of the paper's Algorithm 2: for each LSH code and filter, the best hits of recent
 * queries, most recent first. A bucket is replaced whole, so readers take no lock.
 */
final class BestHitTable extends Table {
  static final int[] EMPTY = new int[0];

  /** A bucket's key and its node in the map. */
  private static final long BUCKET_BYTES = 72;

  record Key(int code, long filter) {}

  private final Map<Key, int[]> buckets = new ConcurrentHashMap<>(2);

  BestHitTable(AtomicLong total) {
    super(total);
  }

  int[] bucket(Key key) {
    return buckets.getOrDefault(key, EMPTY);
  }

  /** Puts the ordinal first, evicting the least recently used one from a full bucket. */
  synchronized void add(Key key, int ordinal, int capacity) {
    use++;
    int[] old = bucket(key);
    int[] bucket = new int[Math.min(capacity, old.length + 1)];
    bucket[0] = ordinal;
    int size = 1;
    for (int i = 0; i < old.length && size < bucket.length; i++) {
      if (old[i] != ordinal) {
        bucket[size++] = old[i];
      }
    }
    replace(key, size == bucket.length ? bucket : Arrays.copyOf(bucket, size));
  }

  private void replace(Key key, int[] bucket) {
    int[] old = bucket.length == 0 ? buckets.remove(key) : buckets.put(key, bucket);
    charge(bytes(bucket) - (old == null ? 0 : bytes(old)));
  }

  private static long bytes(int[] bucket) {
    return bucket.length == 0 ? 0 : BUCKET_BYTES + RamUsageEstimator.sizeOf(bucket);
  }

  Map<Key, int[]> snapshot() {
    return new HashMap<>(buckets);
  }

  @Override
  int entries() {
    return buckets.values().stream().mapToInt(bucket -> bucket.length).sum();
  }

  @Override
  synchronized void shrink() {
    snapshot().forEach((key, bucket) -> replace(key, Arrays.copyOf(bucket, bucket.length * 3 / 4)));
  }

  @Override
  void renumber(Renumbering renumbering) throws IOException {
    for (int[] bucket : buckets.values()) {
      renumbering.applyToAll(bucket);
    }
  }

  @Override
  void write(DataOutput out) throws IOException {
    Map<Key, int[]> all = snapshot();
    out.writeVInt(all.size());
    for (Map.Entry<Key, int[]> bucket : all.entrySet()) {
      out.writeInt(bucket.getKey().code());
      out.writeLong(bucket.getKey().filter());
      Snapshot.writeOrdinals(out, bucket.getValue());
    }
  }

  /** Reads a table into the memory, or past it if there is none, and counts what was taken. */
  static int read(DataInput in, @Nullable FieldMemory memory) throws IOException {
    int taken = 0;
    for (int buckets = Snapshot.readCount(in, Integer.MAX_VALUE); buckets > 0; buckets--) {
      Key key = new Key(in.readInt(), in.readLong());
      int[] bucket = Snapshot.readOrdinals(in);
      for (int i = bucket.length - 1; i >= 0 && memory != null; i--) {
        memory.learn(key, bucket[i]);
        taken++;
      }
    }
    return taken;
  }
}
