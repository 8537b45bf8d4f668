package io.github.lucenecatapult.util;

import static org.apache.lucene.search.DocIdSetIterator.NO_MORE_DOCS;

import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.util.FixedBitSet;

/**
 * The 64-bit hashes by which a repeated query or filter is recognized. Registry snapshots store
 * them, so they are part of that format. Long inputs are hashed in several chains, as one would
 * wait for each multiplication in turn.
 */
public final class Hashes {
  private static final long MULTIPLIER = 0x9E37_79B9_7F4A_7C15L;

  private Hashes() {}

  public static long of(float[] vector) {
    long even = vector.length;
    long odd = 0;
    int i = 0;
    for (; i + 3 < vector.length; i += 4) {
      even = step(even, pair(vector[i], vector[i + 1]));
      odd = step(odd, pair(vector[i + 2], vector[i + 3]));
    }
    for (; i < vector.length; i++) {
      even = step(even, pair(vector[i], 0));
    }
    return step(step(even, 0), step(odd, 1));
  }

  public static long of(FixedBitSet bits) {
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
    return step(step(step(step(step(0, a), b), c), d), 0);
  }

  /** Exhausts the iterator. */
  public static long of(DocIdSetIterator docs) throws IOException {
    long hash = 1;
    for (int doc = docs.nextDoc(); doc != NO_MORE_DOCS; doc = docs.nextDoc()) {
      hash = step(hash, doc);
    }
    return step(hash, 0);
  }

  private static long pair(float high, float low) {
    return (long) Float.floatToRawIntBits(high) << 32
        | Integer.toUnsignedLong(Float.floatToRawIntBits(low));
  }

  /** Folds both halves of the product, since in the low half a high bit changes little else. */
  public static long step(long hash, long value) {
    long mixed = hash ^ value;
    return mixed * MULTIPLIER ^ Math.unsignedMultiplyHigh(mixed, MULTIPLIER);
  }
}
