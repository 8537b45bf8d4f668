package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * How much the measured queries resemble earlier ones.
 *
 * @param exactRepeats the share whose very vector came earlier in the stream
 * @param sharedAnswers the recall of giving each the true answers of the nearest learning query
 */
public record Locality(double exactRepeats, double sharedAnswers) {
  private static final int SAMPLE = 500;

  public static Locality of(Corpus corpus, Task task) {
    float[][] earlier = task.learning().stream().map(Request::vector).toArray(float[][]::new);
    List<Request> sample =
        task.measured().stream().limit(SAMPLE).map(r -> new Request(r.vector(), null)).toList();
    List<Request> nearest =
        Arrays.stream(
                ExactAnswers.bestRows(
                    new Corpus("", earlier, List.of(), corpus.similarity()), sample, 1))
            .map(rows -> task.learning().get(rows[0]))
            .toList();
    int[][] theirAnswers = ExactAnswers.bestRows(corpus, nearest, task.k());
    return new Locality(exactRepeats(task), task.answers().meanRecall(theirAnswers, task.k()));
  }

  public static double exactRepeats(Task task) {
    Set<IntBuffer> seen = new HashSet<>();
    task.learning().forEach(request -> seen.add(bits(request.vector())));
    int repeats = 0;
    for (Request request : task.measured()) {
      repeats += seen.add(bits(request.vector())) ? 0 : 1;
    }
    return (double) repeats / task.measured().size();
  }

  /** Not a FloatBuffer, which hashes every value between -1 and 1 alike. */
  private static IntBuffer bits(float[] vector) {
    int[] bits = new int[vector.length];
    Arrays.setAll(bits, i -> Float.floatToIntBits(vector[i]));
    return IntBuffer.wrap(bits);
  }
}
