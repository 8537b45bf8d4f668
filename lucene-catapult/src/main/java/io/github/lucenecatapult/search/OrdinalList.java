package io.github.lucenecatapult.search;

import org.apache.lucene.util.ArrayUtil;

/** A growing list of ordinals. */
final class OrdinalList {
  int[] ordinals = new int[128];
  int size;

  void add(int ordinal) {
    if (size == ordinals.length) {
      ordinals = ArrayUtil.grow(ordinals);
    }
    ordinals[size++] = ordinal;
  }
}
