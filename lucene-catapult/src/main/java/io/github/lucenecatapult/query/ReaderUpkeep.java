package io.github.lucenecatapult.query;

import io.github.lucenecatapult.memory.Index;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.search.Target;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.VectorEncoding;

/** Brings the memory of every vector field of a reader up to date, ahead of its queries. */
public final class ReaderUpkeep {
  private ReaderUpkeep() {}

  /** Whether any of the reader's segments belongs to an index. */
  public static boolean reads(IndexReader reader, Index index) {
    return reader.leaves().stream()
        .map(leaf -> IndexPart.segmentOf(leaf.reader()))
        .anyMatch(segment -> segment != null && index.isIn(segment.directory()));
  }

  /** Leaves the work to the background, or does it now, with all else that is waiting. */
  public static void prepare(IndexReader reader, boolean now) throws IOException {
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
        Registry.Home home = Registry.shared().homeOf(part.segments(), part.reader());
        if (now && home.memory() != null) {
          Registry.shared().maintainer().finish(part.segments(), home.numbering(), home.memory());
        }
      }
    }
    if (now) {
      Registry.shared().maintainer().drain();
    }
  }

  /** For the handshake with a reader's wrappers, which may check it. */
  private static Target anyTarget(FieldInfo field) {
    byte[] bytes = new byte[field.getVectorDimension()];
    float[] floats = new float[bytes.length];
    floats[0] = bytes[0] = 1;
    return field.getVectorEncoding() == VectorEncoding.BYTE
        ? new Target.Bytes(bytes)
        : new Target.Floats(floats);
  }
}
