package io.github.lucenecatapult.benchmarks.engine;

import io.github.lucenecatapult.CatapultCodec;
import io.github.lucenecatapult.CatapultMode;
import io.github.lucenecatapult.CatapultSettings;
import io.github.lucenecatapult.benchmarks.data.Filter;
import io.github.lucenecatapult.benchmarks.data.UserFormat;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.codecs.lucene104.Lucene104HnswScalarQuantizedVectorsFormat;
import org.apache.lucene.codecs.lucene99.Lucene99HnswVectorsFormat;
import org.apache.lucene.codecs.perfield.PerFieldKnnVectorsFormat;
import org.apache.lucene.util.Version;
import org.apache.lucene.util.quantization.QuantizedByteVectorValues.ScalarEncoding;

/** The vector formats that a Lucene index is written in. */
public enum Layout {
  HNSW("Lucene HNSW"),
  HNSW_M32("Lucene HNSW, M=32"),
  HNSW_INT8("Lucene HNSW, 8-bit"),
  HNSW_INT7("Lucene HNSW, 7-bit"),
  HNSW_INT4("Lucene HNSW, 4-bit"),
  HNSW_INT4_M32("Lucene HNSW, 4-bit, M=32"),
  HNSW_INT2("Lucene HNSW, 2-bit"),
  HNSW_INT1("Lucene HNSW, 1-bit"),
  CATAPULT("Catapult"),
  CATAPULT_HALF("Catapult, 16-bit vectors"),
  CATAPULT_SMALL("Catapult, 2-bit codes, 8-bit vectors"),
  CATAPULT_LEAN("Catapult, 1-bit codes, degree 16"),
  CATAPULT_LABELS("Catapult with labels");

  private static final int M = Lucene99HnswVectorsFormat.DEFAULT_MAX_CONN;
  private static final int BEAM = Lucene99HnswVectorsFormat.DEFAULT_BEAM_WIDTH;

  private final String title;

  Layout(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }

  public boolean isCatapult() {
    return name().startsWith("CATAPULT");
  }

  boolean quantized() {
    return name().startsWith("HNSW_INT");
  }

  /** The nearest to a user's format, if that is one of Lucene's graphs. */
  public static Optional<Layout> nearest(UserFormat format) {
    boolean dense = format.maxConn() >= 2 * M;
    Layout nearest =
        switch (format.bits()) {
          case 1 -> HNSW_INT1;
          case 2 -> HNSW_INT2;
          case 4 -> dense ? HNSW_INT4_M32 : HNSW_INT4;
          case 7 -> HNSW_INT7;
          case 8 -> HNSW_INT8;
          default -> dense ? HNSW_M32 : HNSW;
        };
    return format.name().contains("Hnsw") ? Optional.of(nearest) : Optional.empty();
  }

  private static final String WRITING_PACKAGES =
      ".*\\W(codec|graph|link|quantize|CatapultSettings)\\W.*";

  /** Changes whenever the code that writes this layout does. */
  String version() throws IOException {
    return isCatapult() ? libraryHash(WRITING_PACKAGES) : Version.LATEST.toString();
  }

  Codec codec() {
    CatapultSettings usual = CatapultSettings.DEFAULT;
    return switch (this) {
      case HNSW -> stock(new Lucene99HnswVectorsFormat());
      case HNSW_M32 -> stock(new Lucene99HnswVectorsFormat(2 * M, 2 * BEAM));
      case HNSW_INT8 -> quantized(ScalarEncoding.UNSIGNED_BYTE, 1);
      case HNSW_INT7 -> quantized(ScalarEncoding.SEVEN_BIT, 1);
      case HNSW_INT4 -> quantized(ScalarEncoding.PACKED_NIBBLE, 1);
      case HNSW_INT4_M32 -> quantized(ScalarEncoding.PACKED_NIBBLE, 2);
      case HNSW_INT2 -> quantized(ScalarEncoding.DIBIT_QUERY_NIBBLE, 1);
      case HNSW_INT1 -> quantized(ScalarEncoding.SINGLE_BIT_QUERY_NIBBLE, 1);
      case CATAPULT -> new CatapultCodec();
      case CATAPULT_HALF -> new CatapultCodec(usual.withVectorBits(16));
      case CATAPULT_SMALL -> new CatapultCodec(usual.withCodeBits(2).withVectorBits(8));
      case CATAPULT_LEAN -> new CatapultCodec(usual.withCodeBits(1).withMaxDegree(16));
      case CATAPULT_LABELS ->
          new CatapultCodec(usual.withLabelField(LuceneIndex.VECTOR_FIELD, Filter.LABEL_FIELD));
    };
  }

  private static Codec quantized(ScalarEncoding encoding, int scale) {
    return stock(new Lucene104HnswScalarQuantizedVectorsFormat(encoding, scale * M, scale * BEAM));
  }

  /**
   * Lucene's default codec, with its limit of 1,024 dimensions lifted as search servers lift it.
   */
  private static Codec stock(KnnVectorsFormat format) {
    KnnVectorsFormat perField =
        new PerFieldKnnVectorsFormat() {
          @Override
          public KnnVectorsFormat getKnnVectorsFormatForField(String field) {
            return format;
          }

          @Override
          public int getMaxDimensions(String field) {
            return Integer.MAX_VALUE;
          }
        };
    return new FilterCodec(Codec.getDefault().getName(), Codec.getDefault()) {
      @Override
      public KnnVectorsFormat knnVectorsFormat() {
        return perField;
      }
    };
  }

  /** A hash of the library's jar, or of its folder of classes. */
  public static String libraryHash() throws IOException {
    return libraryHash(".*");
  }

  private static String libraryHash(String paths) throws IOException {
    String location =
        CatapultMode.class.getProtectionDomain().getCodeSource().getLocation().toString();
    try (Stream<Path> files = Files.walk(Path.of(URI.create(location)))) {
      List<String> contents = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        if (file.toString().endsWith(".jar") || file.toString().matches(paths)) {
          contents.add(Files.readString(file, StandardCharsets.ISO_8859_1));
        }
      }
      return Cache.hash(contents);
    }
  }
}
