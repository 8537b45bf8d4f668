package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.TestIndex.FROZEN;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.COSINE;
import static org.apache.lucene.index.VectorSimilarityFunction.DOT_PRODUCT;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.apache.lucene.index.VectorSimilarityFunction.MAXIMUM_INNER_PRODUCT;

import io.github.lucenecatapult.codec.StoredGraphs;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.junit.Test;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;
import org.junit.runners.Parameterized.Parameters;

/**
 * Data that graphs or compact codes handle badly. Each kind must give good recall at default
 * settings: after flush, after merge, and from catapults. {@code -Dtests.multiplier} enlarges it.
 */
@RunWith(Parameterized.class)
public class HardDataTest {
  private static final int MULTIPLIER = Integer.getInteger("tests.multiplier", 1);
  private static final int DIMENSION = Topics.DIMENSION;

  private static final int SIZE = 2000;

  /** For the hardest kinds: a walk that has to widen its beam does not give way to a scan. */
  private static final int LARGE = 4500;

  private record Kind(
      String name,
      VectorSimilarityFunction similarity,
      int size,
      Supplier<float[]> documents,
      Supplier<float[]> queries) {
    Kind(String name, VectorSimilarityFunction similarity, Supplier<float[]> both) {
      this(name, similarity, SIZE, both, both);
    }
  }

  private final Kind kind;

  public HardDataTest(String name) {
    kind = kinds().stream().filter(each -> each.name().equals(name)).findFirst().orElseThrow();
  }

  @Parameters(name = "{0}")
  public static List<String> names() {
    // Half-precision floats refuse the extremes, and erase the detail beside a huge offset.
    String beyondRange = TestBits.VECTORS == 16 ? "very (large|small).*|.*(giant|huge).*" : "";
    return kinds().stream().map(Kind::name).filter(name -> !name.matches(beyondRange)).toList();
  }

  private static List<Kind> kinds() {
    Random random = new Random(1);
    Topics topics = new Topics(2);
    float[] one = topics.next();
    float[] centre = new float[DIMENSION];
    float[] offset = Topics.times(1e4, one);
    float[] giant = Topics.times(1e9, one);
    AtomicInteger drawn = new AtomicInteger();
    Supplier<float[]> plain = topics::next;
    Supplier<float[]> spread =
        () -> Topics.times(Math.pow(100, random.nextDouble()), topics.next());
    Supplier<float[]> outlier = () -> drawn.incrementAndGet() % LARGE == 1 ? giant : topics.next();
    Supplier<float[]> fewLong =
        () -> Topics.times(random.nextInt(200) == 0 ? 100 : 1, topics.next());
    Supplier<float[]> fewTight = clusters(topics, 4, 1e-2);
    Supplier<float[]> manyTight = clusters(topics, 200, 0.02);
    return List.of(
        new Kind(
            "a third identical, at the centre",
            EUCLIDEAN,
            LARGE,
            aThird(random, () -> centre, plain),
            aThird(random, () -> topics.near(centre, 0.1), plain)),
        new Kind(
            "a third near-duplicates, at the centre",
            EUCLIDEAN,
            aThird(random, () -> topics.near(centre, 5e-3), plain)),
        new Kind("all identical", COSINE, SIZE, () -> one, plain),
        new Kind("copies of 100 vectors", EUCLIDEAN, SIZE, clusters(topics, 100, 0), plain),
        new Kind("4 very tight clusters", EUCLIDEAN, fewTight),
        new Kind("4 very tight clusters, queried from outside", COSINE, LARGE, fewTight, plain),
        new Kind("200 tight clusters", EUCLIDEAN, manyTight),
        new Kind("200 tight clusters, queried from outside", COSINE, LARGE, manyTight, plain),
        new Kind("100 moderately tight clusters", COSINE, clusters(topics, 100, 0.25)),
        new Kind("a huge common offset", EUCLIDEAN, () -> Topics.sum(offset, topics.next())),
        new Kind(
            "a narrow cone",
            DOT_PRODUCT,
            () -> Topics.unit(Topics.sum(Topics.times(15, one), topics.next()))),
        new Kind("one giant outlier", EUCLIDEAN, SIZE, outlier, plain),
        new Kind("one giant outlier, inner product", MAXIMUM_INNER_PRODUCT, LARGE, outlier, plain),
        new Kind("a few long vectors, inner product", MAXIMUM_INNER_PRODUCT, LARGE, fewLong, plain),
        new Kind("spread norms, inner product", MAXIMUM_INNER_PRODUCT, SIZE, spread, plain),
        new Kind("spread norms, Euclidean", EUCLIDEAN, spread),
        new Kind("1 dimension", EUCLIDEAN, () -> Topics.gaussian(random, 1, 1000)),
        new Kind("2 dimensions", COSINE, () -> Topics.gaussian(random, 2, 1)),
        new Kind("3 dimensions", MAXIMUM_INNER_PRODUCT, () -> Topics.gaussian(random, 3, 1)),
        new Kind("8 dimensions", EUCLIDEAN, () -> Topics.gaussian(random, 8, 1)),
        widest(),
        new Kind("one-hot", DOT_PRODUCT, () -> Topics.unit(sparse(random, 1))),
        new Kind("sparse", COSINE, () -> sparse(random, 4)),
        new Kind("very large", EUCLIDEAN, () -> Topics.times(1e17, topics.next())),
        new Kind("very small", COSINE, () -> Topics.times(1e-15, topics.next())),
        new Kind(
            "very small, large queries",
            MAXIMUM_INNER_PRODUCT,
            SIZE,
            () -> Topics.times(1e-25, topics.next()),
            () -> Topics.times(1e25, topics.next())),
        new Kind("bytes at their extremes", DOT_PRODUCT, () -> signs(topics.next(), -128, 127)),
        new Kind("bytes of 0 and 1", EUCLIDEAN, () -> signs(topics.next(), 0, 1)));
  }

  private static Kind widest() {
    Topics wide = new Topics(3, CatapultVectorsFormat.MAX_DIMENSIONS);
    return new Kind("16,000 dimensions", COSINE, 640, wide::next, wide::next);
  }

  @Test
  public void hasGoodRecallAndReachableNodes() throws IOException {
    int size = kind.size() * MULTIPLIER;
    float[][] queries = Topics.many(Math.min(60, size / 50), kind.queries());
    try (TestIndex index = new TestIndex(kind.similarity(), TestIndex.config(TestIndex.codec()))) {
      if (kind.name().startsWith("bytes")) {
        index.setEncoding(VectorEncoding.BYTE);
      }
      index.addSegment(Topics.many(size, kind.documents()));
      StoredGraphs.assertReachable(index.reader());
      assertGood("flushed", index.run(queries, OFF));

      index.warm(Topics.many(queries.length * 3, kind.queries()), LEARNING);
      assertGood("warm", index.run(queries, LEARNING));

      index.addSegment(Topics.many(size / 7, kind.documents()));
      index.delete(id -> id % 20 == 7);
      index.merge();
      StoredGraphs.assertReachable(index.reader());
      assertGood("merged", index.run(queries, OFF));
      assertGood("merged and warm", index.run(queries, LEARNING));
    }
  }

  @Test
  public void hasGoodRecallOverLinkedSegments() throws IOException {
    int size = kind.size() * MULTIPLIER;
    float[][] queries = Topics.many(Math.min(60, size / 50), kind.queries());
    try (TestIndex index =
        new TestIndex(kind.similarity(), TestIndex.config(TestIndex.codec())).searchedAsOne()) {
      if (kind.name().startsWith("bytes")) {
        index.setEncoding(VectorEncoding.BYTE);
      }
      for (int part : new int[] {3, 3, 12, 12, 12, 12}) {
        index.addSegment(Topics.many(size / part, kind.documents()));
      }
      assertGood("linked", index.run(queries, FROZEN));

      index.warm(Topics.many(queries.length * 3, kind.queries()), LEARNING);
      index.addSegment(Topics.many(size / 20, kind.documents()));
      index.delete(id -> id % 20 == 7);
      assertGood("linked and warm", index.run(queries, LEARNING));
    }
  }

  private void assertGood(String state, TestIndex.Outcome outcome) {
    String what = kind.name() + ", " + state + ", " + Math.round(outcome.scored()) + " scored";
    // Narrow codes are weakest here, as docs/tuning.md says.
    boolean isWeakSpot = TestBits.CODES < 4 && kind.name().matches("4 very tight.*outside");
    assertAtLeast(what + ", recall", isWeakSpot ? 0.85 : 0.9, outcome.recall());
  }

  private static Supplier<float[]> aThird(
      Random random, Supplier<float[]> third, Supplier<float[]> rest) {
    return () -> random.nextInt(3) == 0 ? third.get() : rest.get();
  }

  private static Supplier<float[]> clusters(Topics topics, int count, double radius) {
    float[][] centres = topics.take(count);
    Random random = new Random(count);
    return () -> topics.near(centres[random.nextInt(count)], radius);
  }

  private static float[] sparse(Random random, int terms) {
    float[] vector = new float[2 * DIMENSION];
    for (int i = 0; i < terms; i++) {
      vector[Topics.zipf(random, vector.length)] = 0.5f + random.nextFloat();
    }
    return vector;
  }

  private static float[] signs(float[] vector, int negative, int positive) {
    for (int d = 0; d < vector.length; d++) {
      vector[d] = vector[d] < 0 ? negative : positive;
    }
    return vector;
  }
}
