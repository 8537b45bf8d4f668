package io.github.lucenecatapult.benchmarks.measure;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.data.VectorFiles;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopKnnCollector;

/** The true best scores of some queries, found by scoring every document that passes the filter. */
public record ExactAnswers(Corpus corpus, List<Request> requests, List<float[]> scores) {
  /** Queries in one cache entry, so that runs that measure more or fewer of them share it. */
  private static final int CHUNK = 1000;

  /** So many queries stay in a core's cache while the documents stream past once. */
  private static final int BLOCK = 50;

  private static final int MIN_DEPTH = 100;

  /** Below every score of Lucene's. It pads the list of a query with few matches. */
  private static final float NONE = -1;

  /** Sums in another order differ in their last bits. */
  private static final float TIE = 1e-6f;

  public static ExactAnswers compute(Corpus corpus, List<Request> requests, int k) {
    return new ExactAnswers(corpus, requests, Arrays.asList(bestScores(corpus, requests, k)));
  }

  public static ExactAnswers cached(Cache cache, Corpus corpus, List<Request> requests, int k)
      throws IOException {
    int depth = Math.max(k, MIN_DEPTH);
    List<float[]> scores = new ArrayList<>();
    for (int from = 0; from < requests.size(); from += CHUNK) {
      List<Request> chunk = requests.subList(from, Math.min(requests.size(), from + CHUNK));
      Path file =
          cache.entry(
              "answers/%s-%s-%d.fbin".formatted(corpus.id(), Request.hash(chunk), depth),
              draft -> {
                Progress.note(
                    "Exact answers: %,d of %,d queries"
                        .formatted(scores.size() + chunk.size(), requests.size()));
                VectorFiles.writeFbin(draft, bestScores(corpus, chunk, depth));
              });
      scores.addAll(Arrays.asList(VectorFiles.read(file)));
    }
    return new ExactAnswers(corpus, requests, scores);
  }

  private static float[][] bestScores(Corpus corpus, List<Request> requests, int depth) {
    List<ScoreDoc[]> best = best(corpus, requests, depth);
    float[][] scores = new float[best.size()][depth];
    for (int query = 0; query < scores.length; query++) {
      for (int rank = 0; rank < depth; rank++) {
        scores[query][rank] = rank < best.get(query).length ? best.get(query)[rank].score : NONE;
      }
    }
    return scores;
  }

  /** Each query's best rows, best first. */
  public static List<ScoreDoc[]> best(Corpus corpus, List<Request> requests, int depth) {
    List<List<Request>> blocks = requests.stream().gather(Gatherers.windowFixed(BLOCK)).toList();
    return blocks.parallelStream().flatMap(block -> scan(corpus, block, depth)).toList();
  }

  private static Stream<ScoreDoc[]> scan(Corpus corpus, List<Request> block, int depth) {
    var best = block.stream().map(_ -> new TopKnnCollector(depth, Integer.MAX_VALUE)).toList();
    for (int row = 0; row < corpus.size(); row++) {
      for (int query = 0; query < block.size(); query++) {
        Request request = block.get(query);
        float score = row == first(corpus, request, row) ? score(corpus, request, row) : NONE;
        if (score != NONE) {
          best.get(query).collect(row, score);
        }
      }
    }
    return best.stream().map(hits -> hits.topDocs().scoreDocs);
  }

  /** The row that stands for all that count as one hit with this. */
  private static int first(Corpus corpus, Request request, int row) {
    return request.form() == Request.Form.NESTED ? corpus.firstChunk(row) : row;
  }

  /** The best score of the accepted rows that one stands for. */
  private static float score(Corpus corpus, Request request, int first) {
    float best = NONE;
    for (int row = first; row < corpus.size() && first(corpus, request, row) == first; row++) {
      best = request.accepts(row) ? Math.max(best, corpus.score(request.vector(), row)) : best;
    }
    return best;
  }

  private int expected(int query, int k) {
    int count = k;
    while (count > 0 && scores.get(query)[count - 1] == NONE) {
      count--;
    }
    return count;
  }

  /**
   * The share of the true k best among the first k hits. A document that ties with the k-th best
   * may stand in for it, but not for a better one.
   */
  public double recall(int query, int[] hits, int k) {
    int expected = expected(query, k);
    if (expected == 0) {
      return hits.length == 0 ? 1 : 0;
    }
    Request request = requests.get(query);
    double[] found =
        Arrays.stream(hits)
            .limit(k)
            .filter(request::accepts)
            .map(row -> first(corpus, request, row))
            .distinct()
            .mapToDouble(row -> score(corpus, request, row))
            .sorted()
            .toArray();
    // Both lists are walked from the best down, and each true score is matched by one hit at most.
    int next = found.length - 1;
    for (int rank = 0; rank < expected && next >= 0; rank++) {
      if (found[next] >= scores.get(query)[rank] * (1 - TIE)) {
        next--;
      }
    }
    return (double) (found.length - 1 - next) / expected;
  }

  public double meanRecall(int[][] hits, int k) {
    double sum = IntStream.range(0, hits.length).mapToDouble(i -> recall(i, hits[i], k)).sum();
    // Rounded, or a recall of exactly the target could fall short of it by the last bit.
    return Math.rint(1e9 * sum / hits.length) / 1e9;
  }
}
