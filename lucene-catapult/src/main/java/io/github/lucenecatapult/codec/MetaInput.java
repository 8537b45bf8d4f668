package io.github.lucenecatapult.codec;

import java.io.IOException;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.util.BytesRef;

/** Reads the metadata file, refusing any number that a sound file could not hold. */
record MetaInput(IndexInput in, int version) {
  /** Whether it states numbers of bits. If not, codes have 4 and no vector is rounded. */
  boolean hasBits() {
    return version >= IndexFile.VERSION_BITS;
  }

  int readInt(String what, int min, int max) throws IOException {
    int value = in.readVInt();
    if (value < min || value > max) {
      throw corrupt("the " + what + " is " + value + ", outside " + min + " to " + max);
    }
    return value;
  }

  /** Reads where a section of the given length starts in another file. */
  long readOffset(String what, long length, IndexInput file) throws IOException {
    long offset = in.readLong();
    if (offset < 0 || offset > file.length() - CodecUtil.footerLength() - length) {
      throw corrupt(
          "the " + what + " of " + length + " bytes at " + offset + " would lie outside " + file);
    }
    return offset;
  }

  BytesRef readBytes(int length) throws IOException {
    byte[] bytes = new byte[length];
    in.readBytes(bytes, 0, length);
    return new BytesRef(bytes);
  }

  CorruptIndexException corrupt(String cause) {
    return new CorruptIndexException(cause, in);
  }
}
