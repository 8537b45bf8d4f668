package io.github.lucenecatapult;

import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;

/** What every fixture holds, and was asked. Old fixtures depend on it, so it never changes. */
final class Fixture {
  static final Path FOLDER = Path.of(System.getProperty("fixture.folder", "src/test/fixtures"));
  static final String INDEX = "index";

  /** From 1.1.0 on, a second index. It has the float vectors in the fields of {@link #BITS}. */
  static final String FEWER_BITS_INDEX = "fewer-bits";

  static final Map<String, CatapultSettings> BITS =
      Map.of(
          "half", CatapultSettings.DEFAULT.withCodeBits(2).withVectorBits(16),
          "byte", CatapultSettings.DEFAULT.withCodeBits(1).withVectorBits(8));

  static final String SNAPSHOT = "registry.snapshot";
  static final String LUCENE_VERSION = "lucene-version";

  static final String ID = "id";
  static final String FLOATS = "floats";
  static final String BYTES = "bytes";
  static final String WIDE = "wide";
  static final String LABEL = "label";
  static final VectorSimilarityFunction FLOAT_SIMILARITY = VectorSimilarityFunction.COSINE;
  static final VectorSimilarityFunction BYTE_SIMILARITY = VectorSimilarityFunction.EUCLIDEAN;

  static final VectorSimilarityFunction WIDE_SIMILARITY =
      VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;

  /** The documents of the merged segment. The rest are in a flushed one, too small for a graph. */
  static final int MERGED = 1560;

  static final int DOCUMENTS = 1590;
  static final int QUERIES = 20;
  static final int K = 5;

  private static final int DIMENSION = 9;

  /** Its code is no power of two long, and fills a signature. */
  private static final int WIDE_DIMENSION = 300;

  /** The wide vectors of the documents before this one are near-duplicates. */
  private static final int NEAR_DUPLICATES = 120;

  /** The ways in which a fixture is searched. */
  enum Search {
    FLOATS,
    FLOATS_IN_A_LABEL,
    BYTES,
    WIDE;

    /** Narrow, so that so small an index is walked rather than scanned. */
    Query query(int number, CatapultMode mode) {
      CatapultSearchStrategy strategy =
          CatapultSearchStrategy.DEFAULT.withBeamWidth(16).withMode(mode);
      Query filter = this == FLOATS_IN_A_LABEL ? KeywordField.newExactQuery(LABEL, "common") : null;
      int id = DOCUMENTS + number;
      return switch (this) {
        case FLOATS, FLOATS_IN_A_LABEL ->
            new KnnFloatVectorQuery(field(), floats(id), K, filter, strategy);
        case BYTES -> new KnnByteVectorQuery(field(), bytes(id), K, filter, strategy);
        case WIDE -> new KnnByteVectorQuery(field(), wide(id), K, filter, strategy);
      };
    }

    String field() {
      return switch (this) {
        case FLOATS, FLOATS_IN_A_LABEL -> Fixture.FLOATS;
        case BYTES -> Fixture.BYTES;
        case WIDE -> Fixture.WIDE;
      };
    }

    boolean matches(int id) {
      return !isDeleted(id)
          && switch (this) {
            case FLOATS -> true;
            case FLOATS_IN_A_LABEL -> label(id).equals("common");
            case BYTES -> hasBytes(id);
            case WIDE -> hasWide(id);
          };
    }

    float score(int number, int id) {
      int query = DOCUMENTS + number;
      return switch (this) {
        case FLOATS, FLOATS_IN_A_LABEL -> FLOAT_SIMILARITY.compare(floats(query), floats(id));
        case BYTES -> BYTE_SIMILARITY.compare(bytes(query), bytes(id));
        case WIDE -> WIDE_SIMILARITY.compare(wide(query), wide(id));
      };
    }
  }

  private Fixture() {}

  static float[] floats(int id) {
    Random random = random(id);
    float[] vector = new float[DIMENSION];
    for (int i = 0; i < DIMENSION; i++) {
      vector[i] = (float) random.nextGaussian();
    }
    return vector;
  }

  static byte[] bytes(int id) {
    byte[] vector = new byte[DIMENSION];
    random(id).nextBytes(vector);
    return vector;
  }

  /** The float vector, spread over many dimensions and moved off the origin. */
  static byte[] wide(int id) {
    float[] latent = floats(id < NEAR_DUPLICATES ? 0 : id);
    Random basis = random(-1);
    byte[] vector = new byte[WIDE_DIMENSION];
    for (int i = 0; i < vector.length; i++) {
      float sum = basis.nextInt(41) - 20 + (i == id ? 1 : 0);
      for (float value : latent) {
        sum += value * (basis.nextInt(21) - 10);
      }
      vector[i] = (byte) Math.clamp(Math.round(sum), -127, 127);
    }
    return vector;
  }

  /** Its sequence is fixed by the specification. The multiplier parts neighboring seeds. */
  private static Random random(int id) {
    return new Random(id * 0x9E37_79B9_7F4A_7C15L);
  }

  static boolean hasBytes(int id) {
    return id % 3 == 0;
  }

  static boolean hasWide(int id) {
    return id % 3 == 1;
  }

  static String label(int id) {
    return id % 10 < 7 ? "common" : "rare";
  }

  static boolean isDeleted(int id) {
    return id % 47 == 0;
  }
}
