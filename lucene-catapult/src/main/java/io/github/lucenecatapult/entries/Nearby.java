package io.github.lucenecatapult.entries;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The remembered queries closest to a new one, closest first. */
public final class Nearby {
  /** About 62 degrees. Beyond it, chance look-alikes outnumber related queries. */
  public static final float MAX_GAP = 0.345f;

  private static final int KEPT = 3;

  /** Keeps loads that only warm the cache from being optimized away. */
  long touched;

  private final @Nullable Entry[] entries = new Entry[KEPT + 1];
  private final float[] gaps = new float[KEPT + 1];
  private int size;
  private final int k;
  private final int width;
  private @Nullable Entry precedent;
  private float precedentGap = MAX_GAP;

  /** For a query of this k and beam width. */
  public Nearby(int k, int width) {
    this.k = k;
    this.width = width;
  }

  /** Keeps the entry if it is among the closest. */
  public void offer(Entry entry, float gap) {
    if (!(gap < MAX_GAP)) {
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

  /** The closest entries and the precedent. */
  public List<Entry> all() {
    List<Entry> all = new ArrayList<>(KEPT + 1);
    for (int i = 0; i < size; i++) {
      all.add(entry(i));
    }
    if (precedent != null && !all.contains(precedent)) {
      all.add(precedent);
    }
    return all;
  }

  public Entry entry(int index) {
    return Objects.requireNonNull(entries[index]);
  }

  public float gap(int index) {
    return gaps[index];
  }

  /** The closest entry that searched as hard as this query would: the only precedent for less. */
  public @Nullable Entry precedent() {
    return precedent;
  }

  public float precedentGap() {
    return precedentGap;
  }
}
