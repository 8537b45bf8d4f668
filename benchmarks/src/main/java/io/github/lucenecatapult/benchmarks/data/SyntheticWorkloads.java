package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.util.Random;

/** Streams that can be made for any corpus. */
final class SyntheticWorkloads {
  private static final int CREEP_STEPS = 100;

  private SyntheticWorkloads() {}

  static Workload of(WorkloadKind kind, Corpus corpus, int length) {
    return switch (kind) {
      case UNIFORM -> Workload.of(kind.title, uniform(corpus, length));
      case CREEP -> Workload.of(kind.title, creep(corpus, length));
      default ->
          throw new BadInputException(
              "the workload '%s' needs WordNet; on other data use norepeat, uniform, creep or --queries"
                  .formatted(kind.title));
    };
  }

  /** Points of the cube from -1 to 1. */
  private static float[][] uniform(Corpus corpus, int length) {
    Random random = new Random(1);
    float[][] queries = new float[length][corpus.dimensions()];
    for (float[] query : queries) {
      for (int i = 0; i < query.length; i++) {
        query[i] = random.nextFloat(-1, 1);
      }
      corpus.conform(query);
    }
    return queries;
  }

  /** A query that moves in small steps from one random document to the next. */
  private static float[][] creep(Corpus corpus, int length) {
    int[] stops = new Random(1).ints(length / CREEP_STEPS + 2, 0, corpus.size()).toArray();
    float[][] queries = new float[length][];
    for (int i = 0; i < length; i++) {
      float[] from = corpus.vectors()[stops[i / CREEP_STEPS]];
      float[] to = corpus.vectors()[stops[i / CREEP_STEPS + 1]];
      queries[i] = corpus.between(from, to, (float) (i % CREEP_STEPS) / CREEP_STEPS);
    }
    return queries;
  }
}
