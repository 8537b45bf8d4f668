package io.github.lucenecatapult.opensearch.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.store.ByteArrayDataInput;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.opensearch.index.mapper.SourceFieldMapper;

/**
 * A document's JSON without its vectors. It is a byte that begins no other source; the number of
 * gaps; for each gap the text before it, the field's name, how many documents earlier the vector is
 * (a nested one is in a child) and whether it was base64; and the text after the last gap.
 */
final class CutSource {
  private static final byte MAGIC = (byte) 0xFF;

  interface Vectors {
    StoredVector get(String field, int doc) throws IOException;
  }

  private CutSource() {}

  static boolean isSourceField(FieldInfo field) {
    return field.name.equals(SourceFieldMapper.NAME)
        || field.name.equals(SourceFieldMapper.RECOVERY_SOURCE_NAME);
  }

  /**
   * Cuts a field only if the text has exactly as many values of it as were indexed.
   *
   * @param indexed for each field, the documents of this block that got a vector, in order
   */
  static byte[] cut(byte[] json, int doc, Map<String, List<Integer>> indexed) throws IOException {
    List<JsonValues.Span> spans = JsonValues.find(json, indexed.keySet());
    Map<String, Iterator<Integer>> holders = new HashMap<>();
    indexed.forEach(
        (field, docs) -> {
          if (spans.stream().filter(span -> span.field().equals(field)).count() == docs.size()) {
            holders.put(field, docs.iterator());
          }
        });
    List<JsonValues.Span> gaps =
        spans.stream().filter(span -> holders.containsKey(span.field())).toList();
    if (gaps.isEmpty()) {
      return json;
    }
    ByteBuffersDataOutput out = new ByteBuffersDataOutput();
    out.writeByte(MAGIC);
    out.writeVInt(gaps.size());
    int copied = 0;
    for (JsonValues.Span gap : gaps) {
      out.writeVInt(gap.start() - copied);
      out.writeBytes(json, copied, gap.start() - copied);
      out.writeString(gap.field());
      out.writeVInt(doc - requireNonNull(holders.get(gap.field())).next());
      out.writeByte((byte) (json[gap.start()] == '"' ? 1 : 0));
      copied = gap.end();
    }
    out.writeBytes(json, copied, json.length - copied);
    return out.toArrayCopy();
  }

  /** Undoes {@link #cut}. */
  static byte[] restore(byte[] stored, int doc, Vectors vectors) throws IOException {
    if (stored.length == 0 || stored[0] != MAGIC) {
      return stored;
    }
    ByteArrayDataInput in = new ByteArrayDataInput(stored, 1, stored.length - 1);
    ByteBuffersDataOutput out = new ByteBuffersDataOutput();
    for (int gaps = in.readVInt(); gaps > 0; gaps--) {
      out.copyBytes(in, in.readVInt());
      StoredVector vector = vectors.get(in.readString(), doc - in.readVInt());
      String value = in.readByte() == 1 ? '"' + vector.toBase64() + '"' : vector.toJsonArray();
      out.writeBytes(value.getBytes(UTF_8));
    }
    out.copyBytes(in, stored.length - in.getPosition());
    return out.toArrayCopy();
  }
}
