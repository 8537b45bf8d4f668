package io.github.lucenecatapult.registry;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.DataInput;
import org.apache.lucene.store.DataOutput;
import org.jspecify.annotations.Nullable;

/**
 * The neighborhoods of one field of one segment or index, with the calibration of their effort.
 * Lookups take no lock; an addition ends in a volatile write, so every later lookup sees it.
 */
public final class NeighborhoodTable extends Table {
  private static final int MAX_CALIBRATIONS = 32;

  private final Backoff backoff = new Backoff();
  private volatile NeighborhoodIndex index = new NeighborhoodIndex(List.of());
  private volatile Calibration[] calibrations = new Calibration[0];

  /** Counts additions, as the time for {@link Neighborhood#lastUsed}. */
  private int clock;

  NeighborhoodTable(AtomicLong total) {
    super(total);
    charge(index.bytes());
  }

  public Backoff backoff() {
    return backoff;
  }

  /** The latest entry for this very query and filter. */
  public @Nullable Neighborhood find(long hash, long filter) {
    return index.find(hash, filter);
  }

  /** Offers {@code nearby} the entries with this filter whose LSH code is near the query's. */
  public void probe(Signature query, long filter, Nearby nearby) {
    index.probe(query, filter, nearby);
  }

  /** Notes that an entry helped, which keeps it and its table in memory. */
  public void touch(Neighborhood entry) {
    entry.lastUsed = clock;
    use += 2;
  }

  public @Nullable Calibration calibration(int kind) {
    for (Calibration calibration : calibrations) {
      if (calibration.kind == kind) {
        return calibration;
      }
    }
    return null;
  }

  /** As {@link #calibration}, starting one if need be. */
  public Calibration calibrate(int kind) {
    Calibration known = calibration(kind);
    return known != null ? known : adopt(new Calibration(kind));
  }

  synchronized Calibration adopt(Calibration fresh) {
    Calibration known = calibration(fresh.kind);
    if (known != null) {
      return known;
    }
    Calibration[] old = calibrations;
    Calibration[] grown = new Calibration[Math.min(MAX_CALIBRATIONS, old.length + 1)];
    grown[0] = fresh;
    System.arraycopy(old, 0, grown, 1, grown.length - 1);
    charge((grown.length - old.length) * Calibration.BYTES);
    calibrations = grown;
    return fresh;
  }

  List<Calibration> calibrations() {
    return List.of(calibrations);
  }

  synchronized void add(Neighborhood entry) {
    if (index.isFull()) {
      if (index.size() < NeighborhoodIndex.MAX_CAPACITY) {
        rebuild(snapshot());
      } else {
        shrink();
      }
    }
    NeighborhoodIndex current = index;
    entry.lastUsed = ++clock;
    Neighborhood replaced = current.add(entry);
    charge(entry.bytes() - (replaced == null ? 0 : replaced.bytes()));
    use++;
    index = current;
  }

  /** The entries, in the order of their first addition. */
  synchronized List<Neighborhood> snapshot() {
    List<Neighborhood> entries = new ArrayList<>(index.size());
    for (int i = 0; i < index.size(); i++) {
      entries.add(Objects.requireNonNull(index.get(i)));
    }
    return entries;
  }

  private void rebuild(List<Neighborhood> entries) {
    NeighborhoodIndex rebuilt = new NeighborhoodIndex(entries);
    charge(rebuilt.bytes() - index.bytes());
    index = rebuilt;
  }

  @Override
  synchronized int entries() {
    return index.size();
  }

  @Override
  synchronized void shrink() {
    List<Neighborhood> entries = snapshot();
    // Ages, not stamps, so that the order survives the clock's wrapping around.
    int[] ages = entries.stream().mapToInt(entry -> clock - entry.lastUsed).toArray();
    int[] sorted = ages.clone();
    Arrays.sort(sorted);
    List<Neighborhood> kept = new ArrayList<>();
    for (int i = 0; i < ages.length; i++) {
      if (ages[i] < sorted[ages.length * 3 / 4]) {
        kept.add(entries.get(i));
      } else {
        charge(-entries.get(i).bytes());
      }
    }
    rebuild(kept);
  }

  @Override
  void renumber(Renumbering renumbering) throws IOException {
    for (Neighborhood entry : snapshot()) {
      renumbering.applyToAll(entry.ordinals);
    }
  }

  @Override
  void write(DataOutput out) throws IOException {
    List<Calibration> known = calibrations();
    out.writeVInt(known.size());
    for (Calibration calibration : known) {
      calibration.write(out);
    }
    List<Neighborhood> entries = snapshot();
    out.writeVInt(entries.size());
    for (Neighborhood entry : entries) {
      entry.write(out);
    }
  }

  /** Reads a table into the memory, or past it if there is none, and counts what was taken. */
  static int read(DataInput in, int version, @Nullable FieldMemory memory) throws IOException {
    for (int i = Snapshot.readCount(in, MAX_CALIBRATIONS); i > 0; i--) {
      Calibration calibration = Calibration.read(in, version);
      if (memory != null) {
        memory.adopt(calibration);
      }
    }
    int count = Snapshot.readCount(in, NeighborhoodIndex.MAX_CAPACITY);
    for (int i = 0; i < count; i++) {
      Neighborhood entry = Neighborhood.read(in, version);
      if (memory != null) {
        memory.learn(entry);
      }
    }
    return memory == null ? 0 : count;
  }
}
