package io.github.lucenecatapult.opensearch.source;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.codecs.StoredFieldsWriter;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.util.BytesRef;

/** Stores each source without the vectors that its document's block has indexed. */
final class CuttingWriter extends StoredFieldsWriter {
  private final StoredFieldsWriter delegate;

  /** The marks since the last source. Nested children come before the root, which has it. */
  private final Map<String, List<Integer>> indexed = new HashMap<>();

  /** Held until the document ends, because its marks come after them. */
  private final Map<FieldInfo, byte[]> sources = new LinkedHashMap<>();

  private int doc = -1;

  CuttingWriter(StoredFieldsWriter delegate) {
    this.delegate = delegate;
  }

  @Override
  public void startDocument() throws IOException {
    doc++;
    delegate.startDocument();
  }

  @Override
  public void writeField(FieldInfo field, String value) throws IOException {
    if (field.name.equals(SourceCodec.MARK_FIELD)) {
      indexed.computeIfAbsent(value, name -> new ArrayList<>()).add(doc);
    } else {
      delegate.writeField(field, value);
    }
  }

  @Override
  public void writeField(FieldInfo field, BytesRef value) throws IOException {
    if (CutSource.isSourceField(field)) {
      sources.put(field, BytesRef.deepCopyOf(value).bytes);
    } else {
      delegate.writeField(field, value);
    }
  }

  @Override
  public void finishDocument() throws IOException {
    for (Map.Entry<FieldInfo, byte[]> source : sources.entrySet()) {
      delegate.writeField(
          source.getKey(), new BytesRef(CutSource.cut(source.getValue(), doc, indexed)));
    }
    if (!sources.isEmpty()) {
      sources.clear();
      indexed.clear();
    }
    delegate.finishDocument();
  }

  /** Copies sources as they are stored. A merge keeps blocks whole, so their gaps stay right. */
  @Override
  public int merge(MergeState state) throws IOException {
    StoredFieldsReader[] readers = state.storedFieldsReaders;
    for (int i = 0; i < readers.length; i++) {
      if (readers[i] instanceof RestoringReader restoring) {
        readers[i] = restoring.delegate();
      }
    }
    return delegate.merge(state);
  }

  @Override
  public void writeField(FieldInfo field, int value) throws IOException {
    delegate.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, long value) throws IOException {
    delegate.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, float value) throws IOException {
    delegate.writeField(field, value);
  }

  @Override
  public void writeField(FieldInfo field, double value) throws IOException {
    delegate.writeField(field, value);
  }

  @Override
  public void finish(int docs) throws IOException {
    delegate.finish(docs);
  }

  @Override
  public long ramBytesUsed() {
    return delegate.ramBytesUsed();
  }

  @Override
  public void close() throws IOException {
    delegate.close();
  }
}
