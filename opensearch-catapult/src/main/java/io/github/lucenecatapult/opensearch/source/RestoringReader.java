package io.github.lucenecatapult.opensearch.source;

import java.io.IOException;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.index.CorruptIndexException;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.StoredFieldVisitor;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.util.IOUtils;

/** Reads stored fields, and puts the vectors back into each source. */
final class RestoringReader extends StoredFieldsReader {
  private final StoredFieldsReader delegate;
  private final FieldInfos fields;
  private final KnnVectorsReader vectors;
  private final boolean ownsVectors;

  RestoringReader(
      StoredFieldsReader delegate,
      FieldInfos fields,
      KnnVectorsReader vectors,
      boolean ownsVectors) {
    this.delegate = delegate;
    this.fields = fields;
    this.vectors = vectors;
    this.ownsVectors = ownsVectors;
  }

  StoredFieldsReader delegate() {
    return delegate;
  }

  @Override
  public void document(int doc, StoredFieldVisitor visitor) throws IOException {
    delegate.document(doc, new Restoring(doc, visitor));
  }

  private StoredVector vector(String field, int doc) throws IOException {
    FieldInfo info = fields.fieldInfo(field);
    StoredVector vector = null;
    if (info != null && info.hasVectorValues() && doc >= 0) {
      boolean bytes = info.getVectorEncoding() == VectorEncoding.BYTE;
      vector =
          StoredVector.read(
              bytes ? vectors.getByteVectorValues(field) : vectors.getFloatVectorValues(field),
              doc);
    }
    if (vector == null) {
      throw new CorruptIndexException(
          "a source needs the missing vector of document " + doc + " in field " + field,
          delegate.toString());
    }
    return vector;
  }

  @Override
  public void prefetch(int doc) throws IOException {
    delegate.prefetch(doc);
  }

  @Override
  public StoredFieldsReader clone() {
    return new RestoringReader(delegate.clone(), fields, vectors, false);
  }

  /** Still restores, because OpenSearch also fetches runs of documents through this. */
  @Override
  public StoredFieldsReader getMergeInstance() {
    return new RestoringReader(delegate.getMergeInstance(), fields, vectors, false);
  }

  @Override
  public void checkIntegrity() throws IOException {
    delegate.checkIntegrity();
  }

  @Override
  public void close() throws IOException {
    IOUtils.close(delegate, ownsVectors ? vectors : null);
  }

  private final class Restoring extends StoredFieldVisitor {
    private final int doc;
    private final StoredFieldVisitor visitor;

    Restoring(int doc, StoredFieldVisitor visitor) {
      this.doc = doc;
      this.visitor = visitor;
    }

    @Override
    public void binaryField(FieldInfo field, byte[] value) throws IOException {
      visitor.binaryField(
          field,
          CutSource.isSourceField(field)
              ? CutSource.restore(value, doc, RestoringReader.this::vector)
              : value);
    }

    @Override
    public Status needsField(FieldInfo field) throws IOException {
      return visitor.needsField(field);
    }

    @Override
    public void stringField(FieldInfo field, String value) throws IOException {
      visitor.stringField(field, value);
    }

    @Override
    public void intField(FieldInfo field, int value) throws IOException {
      visitor.intField(field, value);
    }

    @Override
    public void longField(FieldInfo field, long value) throws IOException {
      visitor.longField(field, value);
    }

    @Override
    public void floatField(FieldInfo field, float value) throws IOException {
      visitor.floatField(field, value);
    }

    @Override
    public void doubleField(FieldInfo field, double value) throws IOException {
      visitor.doubleField(field, value);
    }
  }
}
