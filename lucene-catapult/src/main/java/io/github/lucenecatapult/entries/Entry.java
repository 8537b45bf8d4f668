package io.github.lucenecatapult.entries;

import io.github.lucenecatapult.util.Ranked;
import java.util.Arrays;
import org.apache.lucene.util.RamUsageEstimator;

/** An earlier query and what it found. Immutable but for a use stamp, so it needs no lock. */
public final class Entry extends Signature {
  /** The most nodes that an entry has. */
  public static final int MAX_NODES = 1 << 13;

  private static final long SHALLOW_BYTES = RamUsageEstimator.shallowSizeOfInstance(Entry.class);

  /**
   * What was asked.
   *
   * @param hash of the vector
   * @param filter the key under which its entries are filed, or 0 for none; it proves nothing
   * @param width of the beam at full effort
   */
  public record Request(long hash, long filter, int k, int width) {
    public Request atMost(int most) {
      return new Request(hash, filter, k, Math.min(width, most));
    }
  }

  /**
   * What was found.
   *
   * @param ranked the hits and the runners-up, deleted or not, as {@link Ranked} nodes in order
   * @param floor the score that no other node was seen to beat
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Answer(long[] ranked, float floor, Seen seen) {
    /** Nodes in some order, which are starting points and no more. */
    public static Answer unproved(int[] nodes) {
      long[] ranked = new long[nodes.length];
      Arrays.setAll(ranked, i -> Ranked.of(i, nodes[i]));
      return new Answer(ranked, Float.POSITIVE_INFINITY, Seen.NOTHING);
    }
  }

  // The two records are taken apart, since a lookup would otherwise wait for each in turn.
  public final long hash;
  public final long filter;
  public final int k;
  public final int width;
  public final long[] ranked;
  public final float floor;
  public final Seen seen;

  /** Found with a narrowed beam. It serves its own repeats, but is no precedent for narrowing. */
  public final boolean cheap;

  /** Written by any query; a lost update only blurs the order of eviction. */
  int lastUsed;

  public Entry(Signature signature, Request request, Answer answer, boolean cheap) {
    super(signature);
    hash = request.hash();
    filter = request.filter();
    k = request.k();
    width = request.width();
    ranked = answer.ranked();
    floor = answer.floor();
    seen = answer.seen();
    this.cheap = cheap;
  }

  long bytes() {
    return SHALLOW_BYTES + RamUsageEstimator.sizeOf(ranked) + seen.bytes();
  }
}
