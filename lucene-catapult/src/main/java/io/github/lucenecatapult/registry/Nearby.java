package io.github.lucenecatapult.registry;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The remembered queries closest to a new one, closest first. Reused by one thread. */
public final class Nearby {
  private static final int KEPT = 3;

  final int[] codes = new int[NeighborhoodIndex.maxProbes()];
  final int[] numbers = new int[NeighborhoodIndex.maxProbedSlots() + 1];

  /** Keeps loads that only warm the cache from being optimized away. */
  long touched;

  private final @Nullable Neighborhood[] entries = new Neighborhood[KEPT + 1];
  private final float[] gaps = new float[KEPT + 1];
  private int size;
  private int k;
  private int width;
  private @Nullable Neighborhood precedent;
  private float precedentGap;

  /** Starts a lookup for a query of this k and beam width. */
  public void reset(int k, int width) {
    this.k = k;
    this.width = width;
    Arrays.fill(entries, null);
    size = 0;
    precedent = null;
    precedentGap = Calibration.MAX_GAP;
  }

  /** Keeps the entry if it is among the closest. */
  public void offer(Neighborhood entry, float gap) {
    if (!(gap < Calibration.MAX_GAP)) {
      return;
    }
    // Lucene's k for a segment moves a little with every refresh, hence the slack.
    boolean thorough = !entry.cheap && entry.width + entry.width / 4 >= width && 2L * entry.k >= k;
    if (thorough && gap < precedentGap) {
      precedent = entry;
      precedentGap = gap;
    }
    int at = size;
    for (; at > 0 && gaps[at - 1] > gap; at--) {
      entries[at] = entries[at - 1];
      gaps[at] = gaps[at - 1];
    }
    entries[at] = entry;
    gaps[at] = gap;
    size = Math.min(KEPT, size + 1);
  }

  public int size() {
    return size;
  }

  public Neighborhood entry(int index) {
    return Objects.requireNonNull(entries[index]);
  }

  public float gap(int index) {
    return gaps[index];
  }

  /** The closest entry that searched as hard as this query would: the only precedent for less. */
  public @Nullable Neighborhood precedent() {
    return precedent;
  }

  public float precedentGap() {
    return precedentGap;
  }
}
