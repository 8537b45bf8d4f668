package io.github.lucenecatapult.codec;

import io.github.lucenecatapult.graph.GraphBuilder;
import io.github.lucenecatapult.graph.HeapGraph;
import io.github.lucenecatapult.graph.PriorGraph;
import io.github.lucenecatapult.graph.Workers;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Quantizer;
import io.github.lucenecatapult.quantize.Rotation;
import io.github.lucenecatapult.quantize.Vectors;
import io.github.lucenecatapult.util.LuceneCompat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.codecs.CodecUtil;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.MergeState;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.index.SegmentWriteState;
import org.apache.lucene.index.Term;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexInput;
import org.apache.lucene.store.IndexOutput;
import org.jspecify.annotations.Nullable;

/**
 * Writes the codes, graphs and metadata of a segment whose raw vectors are on disk. Each file is
 * read back off-heap to make the next, so the heap holds one graph and little else.
 */
final class SegmentBuilder {
  /** The component under which builds are reported to the writer's info stream. */
  static final String INFO_COMPONENT = "CATAPULT";

  private static final int CENTRE_SAMPLE = 8192;
  private static final int CACHE_LINE = 64;
  private static final int VECTORS_PER_ABORT_CHECK = 256;

  private record Encoded(FieldInfo field, Quantizer quantizer, long offset) {}

  private final SegmentWriteState state;
  private final WriteSettings settings;
  private final @Nullable MergeState merge;
  private final Workers workers;

  SegmentBuilder(SegmentWriteState state, WriteSettings settings, @Nullable MergeState merge) {
    this.state = state;
    this.settings = settings;
    this.merge = merge;
    this.workers =
        merge == null
            ? new Workers(null, () -> {})
            : new Workers(merge.intraMergeTaskExecutor, () -> LuceneCompat.checkAborted(merge));
  }

  void build(List<FieldInfo> fields) throws IOException {
    // Not the merge's context, which would advise sequential reads.
    SegmentReadState written =
        new SegmentReadState(
            state.directory,
            state.segmentInfo,
            new FieldInfos(fields.toArray(FieldInfo[]::new)),
            IOContext.DEFAULT,
            state.segmentSuffix);
    try (KnnVectorsReader raw = RawVectors.open(written)) {
      List<Encoded> encoded = new ArrayList<>();
      try (IndexOutput out = IndexFile.CODES.create(state)) {
        // Encoding reads the vectors in order, as a merge does. Building a graph does not.
        KnnVectorsReader sequential = raw.getMergeInstance();
        for (FieldInfo field : fields) {
          encoded.add(writeCodes(field, RawVectors.of(sequential, field), out));
        }
        sequential.finishMerge();
        CodecUtil.writeFooter(out);
      }
      try (IndexInput codes = IndexFile.CODES.open(written);
          IndexOutput graphs = IndexFile.GRAPH.create(state);
          IndexOutput meta = IndexFile.META.create(state)) {
        meta.writeVInt(fields.size());
        for (Encoded field : encoded) {
          meta.writeVInt(field.field().number);
          writeGraphs(field, RawVectors.of(raw, field.field()), codes, graphs).write(meta);
        }
        CodecUtil.writeFooter(graphs);
        CodecUtil.writeFooter(meta);
      }
    }
  }

  private Encoded writeCodes(FieldInfo field, Vectors vectors, IndexOutput out) throws IOException {
    Quantizer quantizer = Quantizer.fit(vectors, CENTRE_SAMPLE);
    long offset = out.alignFilePointer(CACHE_LINE);
    Rotation rotation = new Rotation(field.getVectorDimension());
    float[] vector = new float[field.getVectorDimension()];
    float[] rotated = new float[Rotation.paddedLength(vector.length)];
    byte[] record = new byte[Codes.recordBytes(rotated.length)];
    for (int ordinal = 0; ordinal < vectors.size(); ordinal++) {
      if (ordinal % VECTORS_PER_ABORT_CHECK == 0) {
        workers.checkAborted();
      }
      vectors.read(ordinal, vector);
      rotation.rotate(vector, rotated);
      quantizer.encode(rotated, record);
      out.writeBytes(record, record.length);
    }
    if (vectors.size() > 0) {
      out.writeBytes(new byte[Codes.TAIL_BYTES], Codes.TAIL_BYTES);
    }
    return new Encoded(field, quantizer, offset);
  }

  private FieldMeta writeGraphs(
      Encoded encoded, Vectors vectors, IndexInput codesFile, IndexOutput out) throws IOException {
    FieldInfo field = encoded.field();
    int size = vectors.size();
    MergeSources sources = MergeSources.of(merge, field, vectors.values());
    if (size < settings.minGraphSize()) {
      return new FieldMeta(
          size,
          encoded.quantizer(),
          encoded.offset(),
          null,
          List.of(),
          sources.writeAncestors(out));
    }
    Codes codes =
        FieldMeta.openCodes(codesFile, encoded.offset(), size, field.getVectorDimension());
    CodeSpace space = CodeSpace.of(codes, vectors, workers);
    GraphMeta graph = writeGraph("field " + field.name, space, sources.graphs(), out);

    List<FieldMeta.LabelMeta> labels = new ArrayList<>();
    String labelField = settings.labelFields().get(field.name);
    if (labelField != null) {
      for (Labels.Group label :
          Labels.read(state, labelField, vectors.values(), settings.minLabelSize())) {
        String what = "label " + Term.toString(label.value()) + " of field " + field.name;
        List<PriorGraph> priors = sources.labelGraphs(label.value(), label.members());
        GraphMeta labelGraph = writeGraph(what, space.restrictTo(label.members()), priors, out);
        labels.add(new FieldMeta.LabelMeta(label.value(), labelGraph));
      }
    }
    return new FieldMeta(
        size, encoded.quantizer(), encoded.offset(), graph, labels, sources.writeAncestors(out));
  }

  private GraphMeta writeGraph(
      String what, CodeSpace space, List<PriorGraph> priors, IndexOutput out) throws IOException {
    GraphBuilder builder = new GraphBuilder(space, settings.shape(), workers);
    HeapGraph graph = builder.build(priors);
    if (state.infoStream.isEnabled(INFO_COMPONENT)) {
      state.infoStream.message(
          INFO_COMPONENT,
          "%s: built a graph of %s nodes, reused %s"
              .formatted(what, graph.size(), builder.reusedCount()));
    }
    return GraphMeta.store(graph, settings.shape().maxDegree(), space.members(), out);
  }
}
