package io.github.lucenecatapult.entries;

import org.apache.lucene.util.RamUsageEstimator;
import org.jspecify.annotations.Nullable;

/**
 * What a search covered: the proof behind all work that a later search skips.
 *
 * <p>A segment's vectors never change, so a stamp of its id and its first node stands for them, in
 * any reader, JVM or copy of the index. A filter is known by a 64-bit hash of the documents that it
 * accepts in each segment, so it does not matter how it was written, or what has been updated
 * since. Deletions are left out, as an entry ranks deleted vectors along with the live ones.
 *
 * @param segments their stamps; shared by all entries of one reader
 * @param matches the filter's fingerprint in each, or null without a filter
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too many to box.
public record Seen(long[] segments, long @Nullable [] matches) {
  /** An entry that has this is a starting point and no more. */
  public static final Seen NOTHING = new Seen(new long[0], null);

  /** The place of a segment's stamp, or -1. */
  public int indexOf(long stamp) {
    for (int i = 0; i < segments.length; i++) {
      if (segments[i] == stamp) {
        return i;
      }
    }
    return -1;
  }

  /** Whether this covered one of another search's segments, with the same matches in it. */
  public boolean covers(Seen other, int segment) {
    int own = segments == other.segments ? segment : indexOf(other.segments[segment]);
    return own >= 0 && fingerprint(own) == other.fingerprint(segment);
  }

  public boolean coversAll(Seen other) {
    for (int segment = 0; segment < other.segments.length; segment++) {
      if (!covers(other, segment)) {
        return false;
      }
    }
    return true;
  }

  public long fingerprint(int segment) {
    return matches == null ? 0 : matches[segment];
  }

  long bytes() {
    return matches == null ? 0 : 24 + RamUsageEstimator.sizeOf(matches);
  }
}
