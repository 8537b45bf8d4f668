package io.github.lucenecatapult.opensearch.source;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import org.apache.lucene.index.ByteVectorValues;
import org.apache.lucene.index.FieldInfo;
import org.apache.lucene.index.FloatVectorValues;
import org.apache.lucene.index.KnnVectorValues;
import org.apache.lucene.index.LeafReader;
import org.apache.lucene.index.VectorEncoding;
import org.jspecify.annotations.Nullable;

/**
 * One document's vector as the index has it, for output.
 *
 * @param numbers floats or integers
 */
public record StoredVector(List<Number> numbers) {
  /** Null if the document has none. */
  public static @Nullable StoredVector read(LeafReader reader, String field, int doc)
      throws IOException {
    FieldInfo info = reader.getFieldInfos().fieldInfo(field);
    if (info == null || !info.hasVectorValues()) {
      return null;
    }
    return read(
        info.getVectorEncoding() == VectorEncoding.BYTE
            ? reader.getByteVectorValues(field)
            : reader.getFloatVectorValues(field),
        doc);
  }

  static @Nullable StoredVector read(KnnVectorValues values, int doc) throws IOException {
    KnnVectorValues.DocIndexIterator docs = values.iterator();
    if (docs.advance(doc) != doc) {
      return null;
    }
    List<Number> numbers = new ArrayList<>(values.dimension());
    if (values instanceof ByteVectorValues bytes) {
      for (byte value : bytes.vectorValue(docs.index())) {
        numbers.add((int) value);
      }
    } else {
      for (float value : ((FloatVectorValues) values).vectorValue(docs.index())) {
        numbers.add(value);
      }
    }
    return new StoredVector(numbers);
  }

  /** Of little-endian floats, or of bytes. */
  public String toBase64() {
    boolean floats = numbers.getFirst() instanceof Float;
    byte[] bytes = new byte[numbers.size() * (floats ? Float.BYTES : 1)];
    ByteBuffer out = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (Number number : numbers) {
      if (floats) {
        out.putFloat(number.floatValue());
      } else {
        out.put(number.byteValue());
      }
    }
    return Base64.getEncoder().encodeToString(bytes);
  }

  String toJsonArray() {
    return numbers.stream().map(String::valueOf).collect(Collectors.joining(",", "[", "]"));
  }
}
