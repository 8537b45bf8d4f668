package io.github.lucenecatapult.codec;

import java.io.IOException;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.lucene.codecs.DocValuesConsumer;
import org.apache.lucene.codecs.DocValuesFormat;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.util.BytesRef;
import org.jspecify.annotations.Nullable;

/**
 * A doc values format that only looks on. At flush Lucene gives the vector writer no {@link
 * FieldInfos}, without which it cannot open the labels; the doc values writer, which runs first,
 * does get them.
 */
public final class FlushObserver extends DocValuesFormat {
  private final DocValuesFormat delegate;

  private record Flush(BytesRef segmentId, FieldInfos fieldInfos) {}

  /** Segments are equal by name, which a rolled-back writer can use again; hence the id. */
  private final Map<SegmentInfo, Flush> flushed = Collections.synchronizedMap(new WeakHashMap<>());

  public FlushObserver(DocValuesFormat delegate) {
    super(delegate.getName());
    this.delegate = delegate;
  }

  @Override
  public DocValuesConsumer fieldsConsumer(SegmentWriteState state) throws IOException {
    if (state.context.context() == IOContext.Context.FLUSH && state.segmentSuffix.isEmpty()) {
      flushed.remove(state.segmentInfo);
      flushed.put(
          state.segmentInfo, new Flush(new BytesRef(state.segmentInfo.getId()), state.fieldInfos));
    }
    return delegate.fieldsConsumer(state);
  }

  @Override
  public DocValuesProducer fieldsProducer(SegmentReadState state) throws IOException {
    return delegate.fieldsProducer(state);
  }

  @Nullable FieldInfos fieldInfosOf(SegmentInfo segment) {
    Flush flush = flushed.get(segment);
    return flush != null && flush.segmentId().equals(new BytesRef(segment.getId()))
        ? flush.fieldInfos()
        : null;
  }
}
