package io.github.lucenecatapult.filter;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import io.github.lucenecatapult.util.Hashes;
import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/**
 * The ordinals of one segment that pass a query's filter. Deletions are kept apart from it, so that
 * a filter is still known when some of its documents have been deleted.
 */
public final class Matches implements Bits {
  private final @Nullable AcceptDocs filter;
  private final @Nullable Bits passing;
  private final @Nullable Bits live;
  private final KnnVectorValues values;
  private final int size;
  private final boolean dense;
  private final int count;
  private long fingerprint;

  /** Takes null for no filter, and for no deletions. */
  public Matches(
      @Nullable AcceptDocs filter, @Nullable Bits live, KnnVectorValues values, int maxDoc)
      throws IOException {
    this.filter = filter;
    this.passing = filter == null ? null : filter.bits();
    this.live = live;
    this.values = values;
    this.size = values.size();
    this.dense = size == maxDoc;
    this.count = filter == null ? size : Math.min(filter.cost(), size);
  }

  /** For documents that Lucene has accepted, without saying why it left the others out. */
  public static Matches of(AcceptDocs accepted, long visitLimit, KnnVectorValues values, int maxDoc)
      throws IOException {
    Bits bits = accepted.bits();
    int cost = bits == null ? maxDoc : accepted.cost();
    return cost < maxDoc && (isFilterLimit(accepted, visitLimit) || hidesMost(cost, maxDoc))
        ? new Matches(accepted, null, values, maxDoc)
        : new Matches(null, bits, values, maxDoc);
  }

  /** Whether this is the visit limit that Lucene's queries set under a filter, and only then. */
  public static boolean isFilterLimit(AcceptDocs accepted, long visitLimit) throws IOException {
    return accepted.bits() != null
        && (visitLimit == accepted.cost() || visitLimit == accepted.cost() + 1L);
  }

  /** Whether so few documents are live that they are better searched as a filter's matches. */
  public static boolean hidesMost(long liveDocs, long maxDoc) {
    return 2 * liveDocs < maxDoc;
  }

  /** Whether the ordinal passes the filter, deleted or not. */
  @Override
  public boolean get(int ordinal) {
    return passing == null || passing.get(doc(ordinal));
  }

  public boolean isLive(int ordinal) {
    return live == null || live.get(doc(ordinal));
  }

  public int doc(int ordinal) {
    return dense ? ordinal : values.ordToDoc(ordinal);
  }

  @Override
  public int length() {
    return size;
  }

  public boolean isFiltered() {
    return passing != null;
  }

  public boolean hasDeletions() {
    return live != null;
  }

  /** At least the number of matches. */
  public int count() {
    return count;
  }

  /**
   * A hash of the documents that pass, by which a repeated filter is recognized; 0 without a
   * filter. It costs about as much as Lucene's own count of them.
   */
  public long fingerprint() throws IOException {
    if (filter != null && passing != null && fingerprint == 0) {
      long hash =
          passing instanceof FixedBitSet bits ? Hashes.of(bits) : Hashes.of(filter.iterator());
      fingerprint = hash | Long.MIN_VALUE;
    }
    return fingerprint;
  }

  /** Goes through the matches in order, deleted or not. */
  public Ordinals ordinals() throws IOException {
    if (filter == null || passing == null) {
      return Ordinals.below(size);
    }
    if (dense) {
      return passing instanceof FixedBitSet bits ? setBits(bits) : docs(filter.iterator());
    }
    return accepted(filter.iterator(), values.copy().iterator());
  }

  private static Ordinals setBits(FixedBitSet bits) {
    long[] words = bits.getBits();
    int length = FixedBitSet.bits2words(bits.length());
    return new Ordinals() {
      private int next;

      @Override
      public int next(int[] batch) {
        int count = 0;
        for (; next < length && count + Long.bitCount(words[next]) <= batch.length; next++) {
          for (long word = words[next]; word != 0; word &= word - 1) {
            batch[count++] = next << 6 | Long.numberOfTrailingZeros(word);
          }
        }
        return count;
      }
    };
  }

  private static Ordinals docs(DocIdSetIterator docs) {
    return batch -> {
      int count = 0;
      while (count < batch.length
          && docs.docID() != NO_MORE_DOCS
          && docs.nextDoc() != NO_MORE_DOCS) {
        batch[count++] = docs.docID();
      }
      return count;
    };
  }

  private static Ordinals accepted(
      DocIdSetIterator docs, KnnVectorValues.DocIndexIterator vectors) {
    return batch -> {
      int count = 0;
      while (count < batch.length && docs.docID() != NO_MORE_DOCS) {
        int doc = docs.nextDoc();
        if (doc != NO_MORE_DOCS
            && (vectors.docID() < doc ? vectors.advance(doc) : vectors.docID()) == doc) {
          batch[count++] = vectors.index();
        }
      }
      return count;
    };
  }
}
