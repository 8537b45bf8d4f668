package io.github.lucenecatapult.benchmarks.measure;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.Workload;
import io.github.lucenecatapult.benchmarks.support.Cache;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * A stream cut in two: engines learn from its first part, and are measured on what follows.
 *
 * @param id names the corpus and the queries in the cache
 */
public record Task(
    String name,
    List<Request> learning,
    List<Request> measured,
    int k,
    ExactAnswers answers,
    String id) {

  /** Learns from the first half at most, then measures up to {@code measure} queries. */
  public static Task of(
      Cache cache, Corpus corpus, Workload workload, int learn, int measure, int k)
      throws IOException {
    List<Request> stream = workload.stream();
    refuse(
        stream.size() < 2,
        workload.name() + " has one query; at least two are needed, to learn from and to measure");
    int cut = cut(workload, learn);
    List<Request> measured = stream.subList(cut, length(workload, learn, measure));
    return of(cache, corpus, workload.name(), stream.subList(0, cut), measured, k);
  }

  /** How many queries such a task has, learned from and measured together. */
  public static int length(Workload workload, int learn, int measure) {
    int cut = cut(workload, learn);
    return cut + Math.min(measure, workload.stream().size() - cut);
  }

  private static int cut(Workload workload, int learn) {
    return Math.min(learn, workload.stream().size() / 2);
  }

  public static Task of(
      Cache cache,
      Corpus corpus,
      String name,
      List<Request> learning,
      List<Request> measured,
      int k)
      throws IOException {
    String id = Cache.hash(List.of(corpus.id(), Request.hash(learning), Request.hash(measured), k));
    return new Task(
        name, learning, measured, k, ExactAnswers.cached(cache, corpus, measured, k), id);
  }

  public boolean isFiltered() {
    return measured.stream().anyMatch(request -> request.filter() != null);
  }

  /** Whether its queries have neither filters nor parents. */
  public boolean isPlain() {
    return !isFiltered() && measured.getFirst().form() != Request.Form.NESTED;
  }

  /** The share of the measured queries whose very vector came earlier in the stream. */
  public double exactRepeats() {
    Function<Request, String> key = request -> Cache.hash(new float[][] {request.vector()});
    Set<String> seen = learning.stream().map(key).collect(Collectors.toCollection(HashSet::new));
    return 1 - (double) measured.stream().map(key).filter(seen::add).count() / measured.size();
  }

  /** Whether all the measured queries meet the same index. */
  boolean holdsStill() {
    return Objects.equals(measured.getFirst().moment(), measured.getLast().moment());
  }

  /** The same task, with only so many of the measured queries. */
  public Task first(int count) {
    return new Task(
        name, learning, measured.stream().limit(count).toList(), k, answers, id + count);
  }

  /** The same task, with the learning part in a random order. */
  public Task shuffled(long seed) {
    List<Request> order = new ArrayList<>(learning);
    Collections.shuffle(order, new Random(seed));
    return new Task(name, order, measured, k, answers, id);
  }
}
