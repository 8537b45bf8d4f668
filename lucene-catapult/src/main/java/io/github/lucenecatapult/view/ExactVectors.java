package io.github.lucenecatapult.view;

import io.github.lucenecatapult.quantize.Prefetcher;
import io.github.lucenecatapult.quantize.RoundedVectorValues;
import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.apache.lucene.codecs.lucene95.HasIndexSlice;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A field's raw vectors, for all its searches. Opening them costs as much as scoring a few dozen
 * codes, so a search borrows a view that an earlier one gave back.
 */
public final class ExactVectors {
  private static final int SLOTS = 8;

  /** Slots are a cache line apart, or threads would contend for it. */
  private static final int SPACING = 16;

  private final IOSupplier<KnnVectorValues> opener;

  private final Prefetcher prefetcher;
  private final AtomicReferenceArray<@Nullable KnnVectorValues> idle =
      new AtomicReferenceArray<>(SLOTS * SPACING);

  /** A view has a buffer of one vector, so a field that is never searched keeps none. */
  private volatile @Nullable KnnVectorValues original;

  public ExactVectors(IOSupplier<KnnVectorValues> opener) throws IOException {
    this.opener = opener;
    KnnVectorValues stored = stored(opener.get());

    IndexInput slice = stored instanceof HasIndexSlice sliced ? sliced.getSlice() : null;
    this.prefetcher =
        slice == null ? Prefetcher.NONE : Prefetcher.of(slice, stored.getVectorByteLength());
  }

  /** The view that all others are copied from. Nothing may move its position. */
  public KnnVectorValues original() throws IOException {
    KnnVectorValues view = original;
    if (view == null) {
      original = view = opener.get();
    }
    return view;
  }

  public KnnVectorValues borrow() throws IOException {
    KnnVectorValues view = idle.getAndSet(slot(), null);
    return view != null ? view : original().copy();
  }

  public void giveBack(KnnVectorValues view) {
    idle.setRelease(slot(), view);
  }

  private static int slot() {
    return (int) (Thread.currentThread().threadId() % SLOTS) * SPACING;
  }

  /** Fetches vectors together: from disk if they are not in memory, then into the CPU's cache. */
  public int prefetch(KnnVectorValues view, int[] ordinals, int count) throws IOException {
    LuceneCompat.prefetch(stored(view), ordinals, count);
    return prefetcher.touch(ordinals, count);
  }

  private static KnnVectorValues stored(KnnVectorValues view) {
    return view instanceof RoundedVectorValues rounded ? rounded.records() : view;
  }
}
