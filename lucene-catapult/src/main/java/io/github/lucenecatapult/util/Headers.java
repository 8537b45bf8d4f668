package io.github.lucenecatapult.util;

import java.io.IOException;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.store.IndexInput;

/** A check to run before Lucene reads the header of a file that may be damaged. */
public final class Headers {
  private Headers() {}

  /** Lucene allocates a header's name on the file's word. Leaves the file at its start. */
  public static void checkNameLength(IndexInput in, String codec) throws IOException {
    in.seek(Integer.BYTES);
    if (in.readByte() != codec.length()) {
      throw new CorruptIndexException("the header does not name " + codec, in);
    }
    in.seek(0);
  }
}
