package io.github.lucenecatapult.registry;

/**
 * A segment's place in an {@link IndexMemory}. Its vectors are the nodes from {@code base} on, in
 * the order of their ordinals.
 *
 * @param arrival the index's {@linkplain IndexView#clock clock} once the segment's newest vectors
 *     had arrived
 */
public record Member(String segment, int base, int size, long arrival) {
  public boolean contains(int node) {
    return node >= base && node - base < size;
  }

  int end() {
    return base + size;
  }
}
