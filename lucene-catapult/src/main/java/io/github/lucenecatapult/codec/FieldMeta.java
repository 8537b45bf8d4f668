package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Metric;
import io.github.lucenecatapult.quantize.Prefetcher;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Rotation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;
import org.jspecify.annotations.Nullable;

/**
 * One field's entry in the metadata file.
 *
 * @param graph the graph of all the vectors, or null if they are too few for one
 */
record FieldMeta(
    int size,
    Quantizer quantizer,
    long codesOffset,
    @Nullable GraphMeta graph,
    List<LabelMeta> labels,
    List<AncestorMeta> ancestors) {

  /** The longest value that doc values can hold. */
  private static final int MAX_LABEL_BYTES = 32766;

  record LabelMeta(BytesRef value, GraphMeta graph) {}

  /**
   * A segment that this one was merged from.
   *
   * @param offset where the graph file has this segment's ordinal for each of its {@code size}
   */
  record AncestorMeta(BytesRef id, int size, int survivors, long offset) {}

  /** The length of a field's part of the codes file. */
  static long codesLength(int size, int dimension) {
    int recordBytes = Codes.recordBytes(Rotation.paddedLength(dimension));
    return size == 0 ? 0 : (long) size * recordBytes + Codes.TAIL_BYTES;
  }

  static Codes openCodes(IndexInput file, long offset, int size, int dimension) throws IOException {
    return Codes.open(
        file.slice("codes", offset, codesLength(size, dimension)),
        Rotation.paddedLength(dimension));
  }

  Prefetcher codePrefetcher(IndexInput file) throws IOException {
    int length = Rotation.paddedLength(quantizer.metric().dimension());
    return Prefetcher.of(
        file.slice("codes", codesOffset, codesLength()), Codes.recordBytes(length));
  }

  long codesLength() {
    return codesLength(size, quantizer.metric().dimension());
  }

  /** The length of the field's part of the graph file. */
  long graphLength() {
    return (graph == null ? 0 : graph.length())
        + labels.stream().mapToLong(label -> label.graph().length()).sum()
        + ancestors.stream().mapToLong(ancestor -> (long) ancestor.size() * Integer.BYTES).sum();
  }

  void write(IndexOutput out) throws IOException {
    out.writeVInt(size);
    out.writeVInt(quantizer.metric().dimension());
    for (float value : quantizer.centre()) {
      out.writeInt(Float.floatToIntBits(value));
    }
    out.writeLong(codesOffset);
    out.writeVInt(graph == null ? 0 : 1);
    if (graph != null) {
      graph.write(out);
    }
    out.writeVInt(labels.size());
    for (LabelMeta label : labels) {
      out.writeVInt(label.value().length);
      out.writeBytes(label.value().bytes, label.value().offset, label.value().length);
      label.graph().write(out);
    }
    out.writeVInt(ancestors.size());
    for (AncestorMeta ancestor : ancestors) {
      out.writeBytes(ancestor.id().bytes, ancestor.id().offset, StringHelper.ID_LENGTH);
      out.writeVInt(ancestor.size());
      out.writeVInt(ancestor.survivors());
      out.writeLong(ancestor.offset());
    }
  }

  /** Reads the entry of a field that has {@code size} raw vectors, checking every number in it. */
  static FieldMeta read(
      MetaInput in, FieldInfo field, int size, IndexInput codesFile, IndexInput graphFile)
      throws IOException {
    int dimension = field.getVectorDimension();
    in.readInt("number of vectors", size, size);
    in.readInt("dimension", dimension, dimension);
    float[] centre = in.readCentre(Rotation.paddedLength(dimension));
    long codesOffset = in.readOffset("codes", codesLength(size, dimension), codesFile);
    GraphMeta graph =
        in.readInt("graph flag", 0, 1) == 0 ? null : GraphMeta.read(in, size, false, graphFile);
    List<LabelMeta> labels = new ArrayList<>();
    for (int i = in.readInt("number of labels", 0, Labels.MAX_GRAPHS); i > 0; i--) {
      BytesRef value = in.readBytes(in.readInt("label length", 0, MAX_LABEL_BYTES));
      labels.add(new LabelMeta(value, GraphMeta.read(in, size, true, graphFile)));
    }
    List<AncestorMeta> ancestors = new ArrayList<>();
    for (int i = in.readInt("number of ancestors", 0, size); i > 0; i--) {
      BytesRef id = in.readBytes(StringHelper.ID_LENGTH);
      int oldSize = in.readInt("ancestor size", 1, Integer.MAX_VALUE);
      int survivors = in.readInt("number of survivors", 1, size);
      long offset = in.readOffset("ordinal map", (long) oldSize * Integer.BYTES, graphFile);
      ancestors.add(new AncestorMeta(id, oldSize, survivors, offset));
    }
    Quantizer quantizer = new Quantizer(Metric.of(field), centre);
    return new FieldMeta(size, quantizer, codesOffset, graph, labels, ancestors);
  }
}
