package io.github.lucenecatapult.query;

import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.search.Target;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.index.VectorEncoding;

/** Brings the memory of every vector field of a reader up to date, ahead of its queries. */
public final class ReaderUpkeep {
  private ReaderUpkeep() {}

  /** Tells the registry of the reader's segments, and leaves the work to the background. */
  public static void start(IndexReader reader) throws IOException {
    prepare(reader, false);
  }

  /** Does the work on this thread, and then all else that waits for the maintainer. */
  public static void finish(IndexReader reader) throws IOException {
    prepare(reader, true);
    Registry.shared().maintainer().drain();
  }

  /** The indexes that the reader's segments belong to. */
  public static List<Index> indexesOf(IndexReader reader) {
    return reader.leaves().stream()
        .map(leaf -> IndexPart.segmentOf(leaf.reader()))
        .filter(Objects::nonNull)
        .map(SegmentReader::directory)
        .distinct()
        .map(Registry.shared().indexes()::find)
        .filter(Objects::nonNull)
        .toList();
  }

  private static void prepare(IndexReader reader, boolean now) throws IOException {
    Map<String, FieldInfo> fields = new LinkedHashMap<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      for (FieldInfo field : leaf.reader().getFieldInfos()) {
        if (field.hasVectorValues()) {
          fields.putIfAbsent(field.name, field);
        }
      }
    }
    for (FieldInfo field : fields.values()) {
      for (IndexPart part : IndexPart.split(reader, field.name, anyTarget(field)).parts()) {
        Registry.shared().prepare(part.segments(), part.reader(), now);
      }
    }
  }

  /** For the handshake with a reader's wrappers, which may check it. */
  private static Target anyTarget(FieldInfo field) {
    if (field.getVectorEncoding() == VectorEncoding.BYTE) {
      byte[] bytes = new byte[field.getVectorDimension()];
      Arrays.fill(bytes, (byte) 1);
      return new Target.Bytes(bytes);
    }
    float[] unit = new float[field.getVectorDimension()];
    unit[0] = 1;
    return new Target.Floats(unit);
  }
}
