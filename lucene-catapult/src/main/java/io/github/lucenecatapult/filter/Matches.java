package io.github.lucenecatapult.filter;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.Bits;
import org.apache.lucene.util.FixedBitSet;
import org.jspecify.annotations.Nullable;

/** The ordinals whose documents are live and pass a query's filter. */
public final class Matches implements Bits {
  private static final long MULTIPLIER = 0x9E37_79B9_7F4A_7C15L;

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
      long hash = docs instanceof FixedBitSet bits ? hash(bits) : hash(acceptDocs.iterator());
      fingerprint = step(step(hash, cost), 0) | Long.MIN_VALUE;
    }
    return fingerprint;
  }

  private static long hash(FixedBitSet bits) {
    // Four chains, as one would wait for each multiplication in turn.
    long[] words = bits.getBits();
    int length = FixedBitSet.bits2words(bits.length());
    long a = 1;
    long b = 2;
    long c = 3;
    long d = 4;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      a = step(a, words[i]);
      b = step(b, words[i + 1]);
      c = step(c, words[i + 2]);
      d = step(d, words[i + 3]);
    }
    for (; i < length; i++) {
      a = step(a, words[i]);
    }
    return step(step(step(step(0, a), b), c), d);
  }

  private static long hash(DocIdSetIterator docs) throws IOException {
    long hash = 1;
    for (int doc = docs.nextDoc(); doc != NO_MORE_DOCS; doc = docs.nextDoc()) {
      hash = step(hash, doc);
    }
    return hash;
  }

  private static long step(long hash, long value) {
    return Long.rotateLeft((hash ^ value) * MULTIPLIER, 29);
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
