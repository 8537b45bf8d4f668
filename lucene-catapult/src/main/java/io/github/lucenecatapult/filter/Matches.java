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

/** The ordinals whose documents are live and pass a query's filter. */
public final class Matches implements Bits {

  private final AcceptDocs acceptDocs;
  private final KnnVectorValues values;
  private final @Nullable Bits docs;
  private final int size;
  private final boolean dense;
  private final int cost;
  private final boolean filtered;
  private long fingerprint;

  public Matches(AcceptDocs acceptDocs, KnnVectorValues values, int maxDoc) throws IOException {
    this.acceptDocs = acceptDocs;
    this.values = values;
    this.docs = acceptDocs.bits();
    this.size = values.size();
    this.dense = size == maxDoc;
    this.cost = docs == null ? maxDoc : acceptDocs.cost();
    // Lucene reports the cost of mere deletions as the whole segment.
    this.filtered = cost < maxDoc;
  }

  @Override
  public boolean get(int ordinal) {
    return docs == null || docs.get(dense ? ordinal : values.ordToDoc(ordinal));
  }

  @Override
  public int length() {
    return size;
  }

  public boolean isEverything() {
    return docs == null;
  }

  /** Whether more than deletions are left out. */
  public boolean isFiltered() {
    return filtered;
  }

  /** Whether documents are deleted, and no filter leaves out more. */
  public boolean hasOnlyDeletions() {
    return docs != null && !filtered;
  }

  /** At least the number of matches. */
  public int count() {
    return Math.min(cost, size);
  }

  /** Whether this is the visit limit past which Lucene's queries start over with a scan. */
  public boolean isFallbackLimit(long visitLimit) {
    return docs != null && (visitLimit == cost || visitLimit == cost + 1L);
  }

  /**
   * A hash of the accepted documents, by which a repeated filter is recognized; 0 without a filter.
   * It costs about as much as Lucene's own count of them.
   */
  public long fingerprint() throws IOException {
    if (filtered && fingerprint == 0) {
      long hash =
          docs instanceof FixedBitSet bits ? Hashes.of(bits) : Hashes.of(acceptDocs.iterator());
      fingerprint = hash | Long.MIN_VALUE;
    }
    return fingerprint;
  }

  /** Goes through the matches in order. */
  public Ordinals ordinals() throws IOException {
    if (!filtered) {
      return new Ordinals() {
        private int next;

        @Override
        public int next(int[] batch) {
          int count = 0;
          for (; next < size && count < batch.length; next++) {
            batch[count] = next;
            count += get(next) ? 1 : 0;
          }
          return count;
        }
      };
    }
    if (dense && docs instanceof FixedBitSet bits) {
      return setBits(bits);
    }
    return accepted(acceptDocs.iterator(), values.copy().iterator());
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
