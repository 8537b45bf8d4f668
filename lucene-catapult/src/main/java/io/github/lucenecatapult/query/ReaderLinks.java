package io.github.lucenecatapult.query;

import io.github.lucenecatapult.link.Linking;
import io.github.lucenecatapult.registry.Registry;
import io.github.lucenecatapult.search.Target;
import io.github.lucenecatapult.segments.Segments;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.IndexReader;
import org.apache.lucene.index.LeafReaderContext;
import org.apache.lucene.index.SegmentReader;
import org.apache.lucene.index.VectorEncoding;

/** Has every vector field of a reader linked, ahead of its queries. */
public final class ReaderLinks {
  private ReaderLinks() {}

  /** Tells the registry of the reader's segments, and leaves the linking to the background. */
  public static void start(IndexReader reader) throws IOException {
    segments(reader).forEach(Linking::start);
  }

  /** Links on this thread. */
  public static void finish(IndexReader reader) throws IOException {
    for (Segments segments : segments(reader)) {
      Linking.finish(segments);
    }
  }

  /** The names under which the registry knows the reader's segments. */
  public static Set<String> segmentKeys(IndexReader reader) {
    Set<String> keys = new HashSet<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      SegmentReader segment = IndexPart.segmentOf(leaf.reader());
      if (segment != null) {
        keys.add(Registry.segmentKey(segment.getSegmentInfo().info.getId()));
      }
    }
    return keys;
  }

  private static List<Segments> segments(IndexReader reader) throws IOException {
    Map<String, FieldInfo> fields = new LinkedHashMap<>();
    for (LeafReaderContext leaf : reader.leaves()) {
      for (FieldInfo field : leaf.reader().getFieldInfos()) {
        if (field.hasVectorValues()) {
          fields.putIfAbsent(field.name, field);
        }
      }
    }
    List<Segments> all = new ArrayList<>();
    for (FieldInfo field : fields.values()) {
      for (IndexPart part : IndexPart.split(reader, field.name, anyTarget(field)).parts()) {
        all.add(Segments.ofIndex(part.fields()));
      }
    }
    return all;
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
