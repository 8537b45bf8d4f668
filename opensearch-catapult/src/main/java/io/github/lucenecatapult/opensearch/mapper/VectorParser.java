package io.github.lucenecatapult.opensearch.mapper;

import io.github.lucenecatapult.CatapultVectorsFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Base64;
import org.apache.lucene.util.ArrayUtil;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.core.xcontent.XContentParser.Token;

/** Reads the vector of a document or a query. */
public final class VectorParser {
  private VectorParser() {}

  /** Reads the array of numbers that starts at the parser's current token. */
  public static float[] parse(XContentParser parser, String field) throws IOException {
    if (parser.currentToken() != Token.START_ARRAY) {
      throw invalid(field, "must be an array of numbers, got " + parser.currentToken());
    }
    float[] values = new float[128];
    int length = 0;
    for (Token token = parser.nextToken(); token != Token.END_ARRAY; token = parser.nextToken()) {
      if (length == CatapultVectorsFormat.MAX_DIMENSIONS) {
        throw invalid(field, "has more than " + length + " dimensions");
      }
      values = ArrayUtil.grow(values, length + 1);
      values[length] = number(parser, field, length);
      length++;
    }
    return ArrayUtil.copyOfSubArray(values, 0, length);
  }

  /** Reads base64 of little-endian floats, or of bytes if the field holds those. */
  static float[] decode(String base64, VectorFieldType type) {
    byte[] bytes;
    try {
      bytes = Base64.getDecoder().decode(base64);
    } catch (IllegalArgumentException e) {
      throw invalid(type.name(), "must be an array of numbers or base64: " + e.getMessage());
    }
    float[] vector = new float[type.dimension()];
    int expected = vector.length * (type.holdsBytes() ? 1 : Float.BYTES);
    if (bytes.length != expected) {
      throw invalid(
          type.name(),
          "must be an array of numbers, or base64 of " + expected + " bytes; got " + bytes.length);
    }
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < vector.length; i++) {
      vector[i] = type.holdsBytes() ? in.get() : in.getFloat();
    }
    return vector;
  }

  /** Numbers in quotes are accepted, as OpenSearch's numeric fields accept them. */
  private static float number(XContentParser parser, String field, int position)
      throws IOException {
    Token token = parser.currentToken();
    if (token != Token.VALUE_NUMBER && token != Token.VALUE_STRING) {
      throw invalid(field, "must hold numbers, got " + token + " at position " + position);
    }
    try {
      return parser.floatValue();
    } catch (NumberFormatException e) {
      throw invalid(field, "must hold numbers, got text at position " + position);
    }
  }

  static IllegalArgumentException invalid(String field, String problem) {
    return new IllegalArgumentException("the vector for field [" + field + "] " + problem);
  }
}
