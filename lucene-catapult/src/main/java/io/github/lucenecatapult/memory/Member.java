package io.github.lucenecatapult.memory;

import io.github.lucenecatapult.entries.Seen;
import io.github.lucenecatapult.util.Hashes;
import java.nio.ByteBuffer;
import java.util.UUID;

/**
 * One field of a segment, and its place among others: its vectors are the nodes from {@code base}
 * on, in the order of their ordinals. Segments with one id have the same vectors, so either may
 * take the other's place.
 *
 * @param bits in which a coordinate of a float vector is stored
 */
public record Member(UUID id, int base, int size, int bits) {
  /** Lucene's id of a segment, as a value. */
  public static UUID idOf(byte[] segmentId) {
    ByteBuffer bytes = ByteBuffer.wrap(segmentId);
    return new UUID(bytes.getLong(), bytes.getLong());
  }

  public Member at(int otherBase) {
    return new Member(id, otherBase, size, bits);
  }

  public boolean isSameSegment(Member other) {
    return id.equals(other.id) && size == other.size && bits == other.bits;
  }

  public int end() {
    return base + size;
  }

  /** Stands for these vectors under these numbers, in a {@link Seen}. */
  public long stamp() {
    long high = Hashes.step(1, id.getMostSignificantBits());
    return Hashes.step(Hashes.step(high, id.getLeastSignificantBits()), base);
  }
}
