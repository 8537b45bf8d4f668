package io.github.lucenecatapult.opensearch.mapper;

import static io.github.lucenecatapult.opensearch.mapper.VectorParser.invalid;

import io.github.lucenecatapult.CatapultSettings;
import io.github.lucenecatapult.quantize.Rounding;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KnnByteVectorField;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.search.FieldExistsQuery;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import org.opensearch.index.fielddata.IndexFieldData;
import org.opensearch.index.mapper.ArraySourceValueFetcher;
import org.opensearch.index.mapper.MappedFieldType;
import org.opensearch.index.mapper.TextSearchInfo;
import org.opensearch.index.mapper.ValueFetcher;
import org.opensearch.index.query.QueryShardContext;
import org.opensearch.search.DocValueFormat;
import org.opensearch.search.lookup.SearchLookup;

/** A mapped {@code catapult_vector} field. Documents and queries pass the same checks here. */
public final class VectorFieldType extends MappedFieldType {
  /** Up to this norm, the squared distance between any two vectors is a finite float. */
  private static final double MAX_NORM = 1e18;

  /** Below this norm, the squares in a cosine's denominator can round to zero. */
  private static final double MIN_COSINE_NORM = 1e-18;

  private final int dimension;
  private final SpaceType space;
  private final VectorEncoding encoding;
  private final CatapultSettings settings;

  VectorFieldType(
      String name,
      int dimension,
      SpaceType space,
      VectorEncoding encoding,
      CatapultSettings settings,
      Map<String, String> meta) {
    super(name, true, false, false, TextSearchInfo.NONE, meta);
    this.dimension = dimension;
    this.space = space;
    this.encoding = encoding;
    this.settings = settings;
  }

  int dimension() {
    return dimension;
  }

  public SpaceType space() {
    return space;
  }

  public boolean holdsBytes() {
    return encoding == VectorEncoding.BYTE;
  }

  public CatapultSettings settings() {
    return settings;
  }

  /** Throws unless this field can store the vector, or be searched with it. */
  public void check(float[] vector) {
    if (vector.length != dimension) {
      throw invalid(name(), "has dimension " + vector.length + ", but the field has " + dimension);
    }
    double squares = 0;
    for (int i = 0; i < vector.length; i++) {
      float value = vector[i];
      if (!Float.isFinite(value)) {
        throw invalid(name(), "must be finite, got " + value + " at position " + i);
      }
      if (holdsBytes() && value != (byte) value) {
        throw invalid(
            name(), "must hold whole numbers in [-128, 127], got " + value + " at position " + i);
      }
      squares += (double) value * value;
    }
    double norm = Math.sqrt(squares);
    if (norm > MAX_NORM) {
      throw invalid(name(), "has norm " + norm + ", but scores overflow above " + MAX_NORM);
    }
    if (space == SpaceType.COSINESIMIL && norm < MIN_COSINE_NORM) {
      throw invalid(name(), "is a zero vector, which has no direction in space [" + space + "]");
    }
  }

  /** Narrows a vector that passed {@link #check} on a field that {@link #holdsBytes}. */
  public static byte[] toBytes(float[] vector) {
    byte[] bytes = new byte[vector.length];
    for (int i = 0; i < vector.length; i++) {
      bytes[i] = (byte) vector[i];
    }
    return bytes;
  }

  Field toLuceneField(float[] vector) {
    check(vector);
    checkFits(vector);
    return holdsBytes()
        ? new KnnByteVectorField(name(), toBytes(vector), space.similarity())
        : new KnnFloatVectorField(name(), vector, space.similarity());
  }

  /** Refused here, a value fails its own request alone, and with HTTP 400. */
  private void checkFits(float[] vector) {
    Rounding rounding = holdsBytes() ? null : Rounding.to(settings.vectorBits());
    String misfit = rounding == null ? null : rounding.misfit(vector, space.similarity());
    if (misfit != null) {
      throw invalid(name(), misfit);
    }
  }

  @Override
  public IndexFieldData.Builder fielddataBuilder(String index, Supplier<SearchLookup> lookup) {
    return (cache, breakers) -> new VectorFieldData(name());
  }

  @Override
  public DocValueFormat docValueFormat(@Nullable String format, @Nullable ZoneId timeZone) {
    return switch (format == null ? "binary" : format) {
      case "binary" -> DocValueFormat.BINARY;
      case "array" -> DocValueFormat.RAW;
      default ->
          throw new IllegalArgumentException(
              "field [" + name() + "] has the formats [binary] and [array], got [" + format + "]");
    };
  }

  @Override
  public String typeName() {
    return VectorFieldMapper.CONTENT_TYPE;
  }

  @Override
  public Query existsQuery(QueryShardContext context) {
    return new FieldExistsQuery(name());
  }

  @Override
  public Query termQuery(Object value, @Nullable QueryShardContext context) {
    throw new IllegalArgumentException(
        "field [" + name() + "] of type [" + typeName() + "] is searched with [catapult_knn]");
  }

  @Override
  public ValueFetcher valueFetcher(
      QueryShardContext context, SearchLookup lookup, @Nullable String format) {
    if (format != null) {
      throw new IllegalArgumentException(
          "field [" + name() + "] of type [" + typeName() + "] has no formats");
    }
    return new ArraySourceValueFetcher(name(), context) {
      @Override
      protected Object parseSourceValue(Object value) {
        if (value instanceof String base64) {
          float[] vector = VectorParser.decode(base64, VectorFieldType.this);
          return IntStream.range(0, vector.length).mapToObj(i -> vector[i]).toList();
        }
        return value instanceof List<?> ? value : List.of();
      }
    };
  }
}
