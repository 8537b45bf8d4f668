package io.github.lucenecatapult.search;

import io.github.lucenecatapult.filter.Ordinals;
import io.github.lucenecatapult.graph.Beam;
import io.github.lucenecatapult.graph.Distances;
import io.github.lucenecatapult.graph.Graph;
import io.github.lucenecatapult.quantize.Codes;
import io.github.lucenecatapult.quantize.Probe;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Distances estimated from codes, and the rerank that turns the promising ones into exact hits. The
 * rerank has no fixed depth: it takes every vector that its error could make competitive.
 */
final class Estimates implements Distances {
  /** How many standard deviations of error a vector is given the benefit of, at least. */
  private static final float MIN_DOUBT = 1.75f;

  /** From this width on, each doubling adds half a deviation, so that recall can approach 1. */
  private static final int DOUBT_WIDTH = 64;

  /** Vectors in a crowd share their error, so one unlucky estimate would lose them all. */
  private static final float CROWD_DOUBT = 2.5f;

  /** After this many hopeless vectors in a row, the rest of a sorted beam is hopeless too. */
  private static final int HOPELESS_RUN = 8;

  /** A beam that spans fewer standard deviations than this is ordered mostly by noise. */
  private static final float MIN_SPAN = 4;

  enum Verdict {
    /** Nothing outside the beam is likely to matter. */
    SETTLED,
    /** The collector wants more than the beam holds. */
    TOO_NARROW,
    /** Codes cannot rank the vectors around this query. */
    TOO_COARSE
  }

  private final Codes codes;
  private final Probe probe;
  private final Hits hits;
  private final Scratch scratch;
  private final float doubt;
  private final float least;

  Estimates(SearchableField field, PreparedQuery query, Hits hits, int width, Scratch scratch) {
    this.doubt =
        MIN_DOUBT
            + (Integer.SIZE
                    - Integer.numberOfLeadingZeros(
                        (width - 1) / DOUBT_WIDTH / Math.max(1, hits.k() / 32)))
                / 2f;
    this.codes = field.codes().cursor();
    this.probe = query.probe();
    this.least = query.metric().isInnerProduct() ? -query.length() * field.medoidLength() : 0;
    this.hits = hits;
    this.scratch = scratch;
    codes.load(probe);
  }

  @Override
  public void score(int[] ordinals, int count, float[] out) throws IOException {
    codes.score(probe, ordinals, count, out);
    hits.count(count);
  }

  /** About the distance of a perfect match. Too low a value only makes walks longer. */
  float least() {
    return least;
  }

  private float error(int ordinal, float distance) throws IOException {
    return probe.error(distance, codes.scale(ordinal));
  }

  /** Written so that a NaN, from vectors too long for floats, gets the benefit of the doubt. */
  boolean mayBeWithin(float reach, int ordinal, float distance) throws IOException {
    return mayBeWithin(reach, ordinal, distance, doubt);
  }

  private boolean mayBeWithin(float reach, int ordinal, float distance, float doubt)
      throws IOException {
    return distance <= reach || !(distance - doubt * error(ordinal, distance) > reach);
  }

  /** Collects the beam's competitive matches. The graph is the one walked, if any. */
  Verdict rerank(Beam beam, @Nullable Graph graph) throws IOException {
    prefetch(beam);
    boolean crowds = graph != null && graph.hasCrowds();
    boolean crowded = false;
    // A stopped search still reranks what it has, but no more than it must.
    long quota = Math.min(hits.allowance(), hits.isStopped() ? 2L * hits.k() : Long.MAX_VALUE);
    float reach = hits.reach();
    for (int i = 0, hopeless = 0; i < beam.size() && hopeless < HOPELESS_RUN && quota > 0; i++) {
      int ordinal = beam.node(i);
      if (!mayBeWithin(reach, ordinal, beam.distance(i))) {
        hopeless++;
        continue;
      }
      hopeless = 0;
      crowded |= crowds && graph != null && graph.isCrowded(ordinal);
      if (hits.isOpen(ordinal)) {
        hits.score(ordinal, beam.depth(i));
        reach = hits.reach();
        quota--;
      }
    }
    if (crowded || beam.size() == 0) {
      return Verdict.TOO_COARSE;
    }
    float last = beam.distance(beam.size() - 1);
    float error = error(beam.node(beam.size() - 1), last);
    if (last - (1 + doubt - MIN_DOUBT) * error >= reach) {
      return Verdict.SETTLED;
    }
    return last - beam.distance(0) > MIN_SPAN * error ? Verdict.TOO_NARROW : Verdict.TOO_COARSE;
  }

  /** Fetches together the raw vectors of the best k, and of the runners-up within their error. */
  private void prefetch(Beam beam) throws IOException {
    int[] batch = scratch.batch;
    int count = 0;
    float reach = hits.reach();
    for (int i = 0, open = 0; i < beam.size() && beam.distance(i) <= reach; i++) {
      if (hits.isOpen(beam.node(i))) {
        batch[count++] = beam.node(i);
        if (++open == hits.k()) {
          float distance = beam.distance(i);
          reach = Math.min(reach, distance + doubt * error(beam.node(i), distance));
        } else if (open == 2L * hits.k()) {
          break;
        }
        if (count == batch.length) {
          hits.prefetch(batch, count);
          count = 0;
        }
      }
    }
    hits.prefetch(batch, count);
  }

  /** Scans without a beam, collecting whatever may be competitive. Right for any collector. */
  void sieve(Ordinals ordinals) throws IOException {
    int[] batch = scratch.batch;
    for (int count; !hits.isStopped() && (count = ordinals.next(batch)) > 0; ) {
      score(batch, count, scratch.distances);
      float reach = hits.reach();
      for (int i = 0; i < count && hits.allowance() > 0; i++) {
        if (mayBeWithin(reach, batch[i], scratch.distances[i], doubt + CROWD_DOUBT)
            && hits.isOpen(batch[i])) {
          hits.score(batch[i], Hits.DEEP);
          reach = hits.reach();
        }
      }
    }
  }
}
