package io.github.lucenecatapult;

import java.nio.file.Path;
import java.util.Random;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.search.KnnByteVectorQuery;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;

/** What every fixture holds, and was asked. Old fixtures depend on it, so it never changes. */
final class Fixture {
  static final Path FOLDER = Path.of("src/test/fixtures");
  static final String INDEX = "index";
  static final String SNAPSHOT = "registry.snapshot";

  static final String ID = "id";
  static final String FLOATS = "floats";
  static final String BYTES = "bytes";
  static final String LABEL = "label";
  static final VectorSimilarityFunction FLOAT_SIMILARITY = VectorSimilarityFunction.COSINE;
  static final VectorSimilarityFunction BYTE_SIMILARITY = VectorSimilarityFunction.EUCLIDEAN;

  /** The documents of the merged segment. The rest are in a flushed one, too small for a graph. */
  static final int MERGED = 1560;

  static final int DOCUMENTS = 1590;
  static final int QUERIES = 20;
  static final int K = 5;

  private static final int DIMENSION = 9;

  /** The ways in which a fixture is searched. */
  enum Search {
    FLOATS,
    FLOATS_IN_A_LABEL,
    BYTES;

    /** Narrow, so that so small an index is walked rather than scanned. */
    Query query(int number, CatapultMode mode) {
      CatapultSearchStrategy strategy =
          CatapultSearchStrategy.DEFAULT.withBeamWidth(16).withMode(mode);
      Query filter = this == FLOATS_IN_A_LABEL ? KeywordField.newExactQuery(LABEL, "common") : null;
      return this == BYTES
          ? new KnnByteVectorQuery(field(), bytes(DOCUMENTS + number), K, filter, strategy)
          : new KnnFloatVectorQuery(field(), floats(DOCUMENTS + number), K, filter, strategy);
    }

    String field() {
      return this == BYTES ? Fixture.BYTES : Fixture.FLOATS;
    }

    boolean matches(int id) {
      return !isDeleted(id)
          && switch (this) {
            case FLOATS -> true;
            case FLOATS_IN_A_LABEL -> label(id).equals("common");
            case BYTES -> hasBytes(id);
          };
    }

    float score(int number, int id) {
      return this == BYTES
          ? BYTE_SIMILARITY.compare(bytes(DOCUMENTS + number), bytes(id))
          : FLOAT_SIMILARITY.compare(floats(DOCUMENTS + number), floats(id));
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

  /** Its sequence is fixed by the specification. The multiplier parts neighboring seeds. */
  private static Random random(int id) {
    return new Random(id * 0x9E37_79B9_7F4A_7C15L);
  }

  static boolean hasBytes(int id) {
    return id % 3 == 0;
  }

  static String label(int id) {
    return id % 10 < 7 ? "common" : "rare";
  }

  static boolean isDeleted(int id) {
    return id % 47 == 0;
  }
}
