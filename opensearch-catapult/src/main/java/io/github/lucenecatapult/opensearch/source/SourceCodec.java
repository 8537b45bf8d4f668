package io.github.lucenecatapult.opensearch.source;

import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.CompoundFormat;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.FieldInfosFormat;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.LiveDocsFormat;
import org.apache.lucene.codecs.NormsFormat;
import org.apache.lucene.codecs.PointsFormat;
import org.apache.lucene.codecs.PostingsFormat;
import org.apache.lucene.codecs.SegmentInfoFormat;
import org.apache.lucene.codecs.StoredFieldsFormat;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.codecs.StoredFieldsWriter;
import org.apache.lucene.codecs.TermVectorsFormat;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.IndexableField;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * One of Lucene's codecs, with stored fields that leave the vectors out of sources. A segment
 * records only its codec's name, so each Lucene codec has a subclass. They are part of the index
 * format, and stay for good.
 */
public abstract sealed class SourceCodec extends Codec {
  /** A stored field by which the mapper tells the writer of a vector. It is not kept. */
  static final String MARK_FIELD = "_catapult_indexed";

  /**
   * Shorter vectors stay in the source as they were written, since cutting saves next to nothing.
   */
  private static final int MIN_DIMENSION = 16;

  private static final String PREFIX = "CatapultSource";

  /** Looked up late: no codec may ask for another while Lucene is loading them all. */
  private final Supplier<Codec> delegate;

  private SourceCodec(String luceneName, @Nullable Codec writing) {
    super(PREFIX + luceneName);
    delegate = () -> writing == null ? Codec.forName(luceneName) : writing;
  }

  /** Wraps a codec for writing. One that has no subclass here keeps its sources whole. */
  public static Codec around(Codec codec) {
    return switch (codec.getName()) {
      case "Lucene103" -> new OnLucene103(codec);
      case "Lucene104" -> new OnLucene104(codec);
      default -> codec;
    };
  }

  /** To be called after a vector was added to the document, which then need not store it again. */
  public static void markIndexed(Consumer<IndexableField> document, String field, int dimension) {
    if (dimension >= MIN_DIMENSION) {
      document.accept(new StoredField(MARK_FIELD, field));
    }
  }

  @Override
  public StoredFieldsFormat storedFieldsFormat() {
    StoredFieldsFormat format = delegate.get().storedFieldsFormat();
    return new StoredFieldsFormat() {
      @Override
      public StoredFieldsWriter fieldsWriter(
          Directory directory, SegmentInfo segment, IOContext context) throws IOException {
        return new CuttingWriter(format.fieldsWriter(directory, segment, context));
      }

      @Override
      public StoredFieldsReader fieldsReader(
          Directory directory, SegmentInfo segment, FieldInfos fields, IOContext context)
          throws IOException {
        StoredFieldsReader stored = format.fieldsReader(directory, segment, fields, context);
        if (!fields.hasVectorValues()) {
          return stored;
        }
        try {
          SegmentReadState state = new SegmentReadState(directory, segment, fields, context);
          return new RestoringReader(stored, fields, knnVectorsFormat().fieldsReader(state), true);
        } catch (Throwable failure) {
          IOUtils.closeWhileHandlingException(stored);
          throw failure;
        }
      }
    };
  }

  @Override
  public PostingsFormat postingsFormat() {
    return delegate.get().postingsFormat();
  }

  @Override
  public DocValuesFormat docValuesFormat() {
    return delegate.get().docValuesFormat();
  }

  @Override
  public TermVectorsFormat termVectorsFormat() {
    return delegate.get().termVectorsFormat();
  }

  @Override
  public FieldInfosFormat fieldInfosFormat() {
    return delegate.get().fieldInfosFormat();
  }

  @Override
  public SegmentInfoFormat segmentInfoFormat() {
    return delegate.get().segmentInfoFormat();
  }

  @Override
  public NormsFormat normsFormat() {
    return delegate.get().normsFormat();
  }

  @Override
  public LiveDocsFormat liveDocsFormat() {
    return delegate.get().liveDocsFormat();
  }

  @Override
  public CompoundFormat compoundFormat() {
    return delegate.get().compoundFormat();
  }

  @Override
  public PointsFormat pointsFormat() {
    return delegate.get().pointsFormat();
  }

  @Override
  public KnnVectorsFormat knnVectorsFormat() {
    return delegate.get().knnVectorsFormat();
  }

  /** Written by OpenSearch on Lucene 10.3. */
  public static final class OnLucene103 extends SourceCodec {
    public OnLucene103() {
      this(null);
    }

    private OnLucene103(@Nullable Codec writing) {
      super("Lucene103", writing);
    }
  }

  /** Written by OpenSearch on Lucene 10.4 and later. */
  public static final class OnLucene104 extends SourceCodec {
    public OnLucene104() {
      this(null);
    }

    private OnLucene104(@Nullable Codec writing) {
      super("Lucene104", writing);
    }
  }
}
