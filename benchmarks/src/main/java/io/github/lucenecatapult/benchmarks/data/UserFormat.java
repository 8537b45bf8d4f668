package io.github.lucenecatapult.benchmarks.data;

import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.codecs.KnnVectorsReader;
import org.apache.lucene.codecs.hnsw.HnswGraphProvider;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.index.CodecReader;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.util.hnsw.HnswGraph;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues;
import org.apache.lucene.util.quantization.QuantizedVectorsReader;

/**
 * The vector format of a user's index, as its largest segment has it.
 *
 * @param bits of each dimension that the graph is walked on
 */
public record UserFormat(String name, int bits, int maxConn) {
  /** Takes a segment that has the field. */
  static UserFormat of(CodecReader segment, String field) throws IOException {
    FieldInfo info = segment.getFieldInfos().fieldInfo(field);
    KnnVectorsReader all = segment.getVectorReader();
    KnnVectorsReader own =
        all instanceof PerFieldKnnVectorsFormat.FieldsReader fields
            ? fields.getFieldReader(field)
            : all;
    String name =
        Objects.requireNonNullElse(
            info.getAttribute(PerFieldKnnVectorsFormat.PER_FIELD_FORMAT_KEY),
            own.getClass().getSimpleName());
    int bits = name.contains("BinaryQuantized") ? 1 : Float.SIZE;
    if (own instanceof QuantizedVectorsReader codes && name.contains("ScalarQuantized")) {
      if (codes.getQuantizedVectorValues(field) instanceof QuantizedByteVectorValues values) {
        bits = values.getScalarEncoding().getBits();
      } else if (codes.getQuantizationState(field) != null) { // Formats before Lucene 10.4.
        bits = codes.getQuantizationState(field).getBits();
      }
    }
    HnswGraph graph = own instanceof HnswGraphProvider graphs ? graphs.getGraph(field) : null;
    return new UserFormat(name, bits, graph == null ? HnswGraph.UNKNOWN_MAX_CONN : graph.maxConn());
  }
}
