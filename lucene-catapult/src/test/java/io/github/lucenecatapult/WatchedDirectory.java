package io.github.lucenecatapult;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.FilterIndexInput;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;

/** Counts the reads of vectors and codes, which measure a build's work without a clock. */
final class WatchedDirectory extends FilterDirectory {
  final AtomicLong reads = new AtomicLong();

  WatchedDirectory(Directory in) {
    super(in);
  }

  @Override
  public IndexInput openInput(String name, IOContext context) throws IOException {
    IndexInput input = in.openInput(name, context);
    return name.endsWith(".cvc") || name.endsWith(".vec") ? new Watched(input) : input;
  }

  private final class Watched extends FilterIndexInput {
    Watched(IndexInput in) {
      super(in.toString(), in);
    }

    @Override
    public void seek(long position) throws IOException {
      reads.incrementAndGet();
      in.seek(position);
    }

    @Override
    public void readLongs(long[] into, int offset, int length) throws IOException {
      in.readLongs(into, offset, length);
    }

    @Override
    public void readFloats(float[] into, int offset, int length) throws IOException {
      in.readFloats(into, offset, length);
    }

    @Override
    public IndexInput slice(String description, long offset, long length) throws IOException {
      return new Watched(in.slice(description, offset, length));
    }

    @Override
    public IndexInput clone() {
      return new Watched(in.clone());
    }
  }
}
