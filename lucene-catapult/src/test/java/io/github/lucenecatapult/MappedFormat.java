package io.github.lucenecatapult;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.FilterDirectory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;

/**
 * The format, with its codes read from a real {@link MMapDirectory}. The test framework's
 * directories hide mapped memory, and so would only ever run the kernels that copy.
 */
public final class MappedFormat extends KnnVectorsFormat {
  /** Where the copies go. Static, as Lucene makes the readers' formats by name. */
  static volatile Directory mapped;

  private static final AtomicLong COPIES = new AtomicLong();

  private final KnnVectorsFormat format;

  public MappedFormat() {
    this(new CatapultVectorsFormat());
  }

  MappedFormat(KnnVectorsFormat format) {
    super("MappedCatapult");
    this.format = format;
  }

  @Override
  public KnnVectorsWriter fieldsWriter(SegmentWriteState state) throws IOException {
    SegmentWriteState mapping =
        new SegmentWriteState(
            state.infoStream,
            mapCodes(state.directory),
            state.segmentInfo,
            state.fieldInfos,
            state.segUpdates,
            state.context,
            state.segmentSuffix);
    return format.fieldsWriter(mapping);
  }

  @Override
  public KnnVectorsReader fieldsReader(SegmentReadState state) throws IOException {
    return format.fieldsReader(
        new SegmentReadState(
            mapCodes(state.directory),
            state.segmentInfo,
            state.fieldInfos,
            state.context,
            state.segmentSuffix));
  }

  @Override
  public int getMaxDimensions(String field) {
    return format.getMaxDimensions(field);
  }

  private static Directory mapCodes(Directory directory) {
    return new FilterDirectory(directory) {
      @Override
      public IndexInput openInput(String name, IOContext context) throws IOException {
        if (!name.endsWith(".cvc")) {
          return in.openInput(name, context);
        }
        String copy = COPIES.incrementAndGet() + name;
        mapped.copyFrom(in, name, copy, IOContext.DEFAULT);
        return mapped.openInput(copy, context);
      }
    };
  }
}
