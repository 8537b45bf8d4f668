package io.github.lucenecatapult;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import java.util.zip.CRC32;
import org.apache.lucene.codecs.CodecUtil;

/** Ways to damage a file that ends in Lucene's checksum footer. */
final class Damage {
  private Damage() {}

  /** A copy with one to three bytes or numbers changed, and a checksum that hides it. */
  static byte[] mutate(byte[] original, Random random) {
    byte[] bytes = original.clone();
    int end = bytes.length - CodecUtil.footerLength();
    for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
      // Counts and offsets gather at both ends, with plain data between them.
      int distance = (int) Math.pow(end - 5, random.nextDouble());
      int at = random.nextBoolean() ? distance : end - 5 - distance + random.nextInt(2);
      switch (random.nextInt(4)) {
        case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        case 1 -> bytes[at] = (byte) random.nextInt(3);
        case 2 -> bytes[at] = (byte) random.nextInt();
        default -> {
          // As a vint: the largest int, -1, or too long.
          Arrays.fill(bytes, at, at + 4, (byte) 0xFF);
          bytes[at + 4] = new byte[] {0x07, 0x0F, 0x7F}[random.nextInt(3)];
        }
      }
    }
    return withChecksum(bytes);
  }

  static byte[] withChecksum(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes, 0, bytes.length - Long.BYTES);
    ByteBuffer.wrap(bytes).putLong(bytes.length - Long.BYTES, checksum.getValue());
    return bytes;
  }

  static byte[] flipBit(byte[] original, int at, Random random) {
    byte[] bytes = original.clone();
    bytes[at] ^= (byte) (1 << random.nextInt(8));
    return bytes;
  }
}
