package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.graph.HeapGraph;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.KnnFieldVectorsWriter;
import org.apache.lucene.codecs.KnnVectorsWriter;
import org.apache.lucene.codecs.hnsw.FlatVectorsWriter;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.Sorter;
import org.apache.lucene.util.IORunnable;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Takes a segment's vectors, at flush or at merge, and hands them to Lucene's flat format. Once
 * those are on disk, in their final order, {@link SegmentBuilder} does the rest from there, the
 * same way for both.
 *
 * <p>{@code mergeOneField} returns void before Lucene 10.5, and no Java class can declare it both
 * ways. So there is a subclass for each, with that method alone.
 */
public abstract class CatapultVectorsWriter extends KnnVectorsWriter {
  private final SegmentWriteState state;
  private final WriteSettings settings;
  private final FlatVectorsWriter raw;
  private final List<FieldInfo> fields = new ArrayList<>();
  private final List<CheckingWriter<?>> buffered = new ArrayList<>();
  private @Nullable MergeState merge;
  private boolean rawClosed;

  /** Creates the writer that the running Lucene can call. */
  public static KnnVectorsWriter create(SegmentWriteState state, WriteSettings settings)
      throws IOException {
    if (LuceneCompat.defersMergeWork()) {
      return new Lucene105Writer(state, settings);
    }
    // By name, as it is compiled after this class.
    String name = CatapultVectorsWriter.class.getPackageName() + ".Lucene103Writer";
    MethodType type =
        MethodType.methodType(void.class, SegmentWriteState.class, WriteSettings.class);
    try {
      MethodHandle constructor = MethodHandles.lookup().findConstructor(Class.forName(name), type);
      return (KnnVectorsWriter) constructor.invoke(state, settings);
    } catch (Throwable t) {
      throw IOUtils.rethrowAlways(t);
    }
  }

  CatapultVectorsWriter(SegmentWriteState state, WriteSettings settings) throws IOException {
    this.state = state;
    this.settings = settings;
    this.raw = RawVectors.create(state);
  }

  @Override
  public KnnFieldVectorsWriter<?> addField(FieldInfo field) throws IOException {
    CheckingWriter<?> writer =
        new CheckingWriter<>(field.name, Metric.of(field), raw.addField(field));
    fields.add(field);
    buffered.add(writer);
    return writer;
  }

  @Override
  public void flush(int maxDoc, Sorter.@Nullable DocMap sortMap) throws IOException {
    raw.flush(maxDoc, sortMap);
  }

  /** Notes a field for {@link #finish}, and returns the writer that must merge its raw vectors. */
  final KnnVectorsWriter addMergedField(FieldInfo field, MergeState mergeState) {
    LuceneCompat.checkEncoding(field.name, field.getVectorEncoding());
    fields.add(field);
    merge = mergeState;
    return raw;
  }

  @Override
  public void finish() throws IOException {
    raw.finish();
    close();
    new SegmentBuilder(state, settings, merge).build(fields);
  }

  /** Includes the graph that the flush will build, which is when the heap is fullest. */
  @Override
  public long ramBytesUsed() {
    int largest = 0;
    for (CheckingWriter<?> writer : buffered) {
      largest = Math.max(largest, writer.count);
    }
    return raw.ramBytesUsed() + largest * HeapGraph.bytesPerNode(settings.shape());
  }

  @Override
  public void close() throws IOException {
    if (!rawClosed) {
      rawClosed = true;
      raw.close();
    }
  }

  /** The writer from Lucene 10.5 on. */
  private static final class Lucene105Writer extends CatapultVectorsWriter {
    Lucene105Writer(SegmentWriteState state, WriteSettings settings) throws IOException {
      super(state, settings);
    }

    @Override
    public @Nullable IORunnable mergeOneField(FieldInfo field, MergeState merge)
        throws IOException {
      return addMergedField(field, merge).mergeOneField(field, merge);
    }
  }

  /** Refuses a bad vector before it is buffered, so that only its document fails. */
  private static final class CheckingWriter<T> extends KnnFieldVectorsWriter<T> {
    private final String name;
    private final Metric metric;
    private final KnnFieldVectorsWriter<T> raw;
    private int count;

    CheckingWriter(String name, Metric metric, KnnFieldVectorsWriter<T> raw) {
      this.name = name;
      this.metric = metric;
      this.raw = raw;
    }

    @Override
    public void addValue(int doc, T vector) throws IOException {
      if (vector instanceof float[] floats) {
        metric.check(name, "document", floats);
      } else {
        metric.check(name, "document", (byte[]) vector);
      }
      raw.addValue(doc, vector);
      count++;
    }

    @Override
    public T copyValue(T vector) {
      return raw.copyValue(vector);
    }

    @Override
    public long ramBytesUsed() {
      return raw.ramBytesUsed();
    }
  }
}
