package io.github.lucenecatapult.util;

import java.io.IOException;
import org.apache.lucene.search.DocIdSetIterator;

/** Goes through a range of ascending numbers, less an offset. */
public final class SortedInts extends DocIdSetIterator {
  private final int[] values;
  private final int start;
  private final int end;
  private final int offset;
  private int index;

  public SortedInts(int[] values, int start, int end, int offset) {
    this.values = values;
    this.start = start;
    this.end = end;
    this.offset = offset;
    this.index = start - 1;
  }

  /** The place of the present number in the array. */
  public int index() {
    return index;
  }

  @Override
  public int docID() {
    return index < start ? -1 : index < end ? values[index] - offset : NO_MORE_DOCS;
  }

  @Override
  public int nextDoc() {
    index++;
    return docID();
  }

  @Override
  public int advance(int target) throws IOException {
    return slowAdvance(target);
  }

  @Override
  public long cost() {
    return (long) end - start;
  }
}
