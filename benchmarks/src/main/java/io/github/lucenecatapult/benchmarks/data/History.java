package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.support.BadInputException.refuse;

import io.github.lucenecatapult.benchmarks.support.Cache;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.lucene.util.FixedBitSet;

/**
 * What happens to a live index, refresh by refresh. It is filled with nine tenths of the corpus.
 * Then, while it is searched, random documents are replaced by rows of the last tenth.
 */
public final class History {
  public static final int FILL_REFRESHES = 106;
  private static final int UPDATES = 60;
  private static final int ROWS_PER_UPDATED_ROW = 1060;
  private static final int TOPICS = 24;

  /** How the documents arrive. */
  public enum Shape {
    /** In the corpus's order. */
    TIERED,
    /** The same, but the index is force-merged once, when it is four fifths full. */
    LARGE,
    /** Topic by topic. A topic is the rows that are nearest to one of a few random ones. */
    TOPICS
  }

  /** The changes that one refresh makes visible, in blocks. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Step(int[] deleted, int[] added, boolean forceMerge) {}

  public final String id;
  public final List<Step> steps = new ArrayList<>();
  public final boolean hasParents;

  /** The number of live documents, once it is filled. They are then the corpus's first rows. */
  public final int size;

  /** The first row of each block, and then the number of rows. */
  private final int[] starts;

  private final List<Moment> moments = new ArrayList<>();

  /** With a block above 1, the chunks of each parent come and go together. */
  public History(Corpus corpus, Shape shape, int block) {
    hasParents = block > 1;
    starts =
        IntStream.rangeClosed(0, corpus.size())
            .filter(row -> block == 1 || row == 0 || corpus.isLastChunk(row - 1))
            .toArray();
    int blocks = starts.length - 1;
    int size = (int) (blocks * 9L / 10);
    this.size = starts[size];
    int perUpdate = Math.max(1, size / ROWS_PER_UPDATED_ROW);
    refuse(
        blocks - size < UPDATES * perUpdate,
        "a live index needs at least %d documents, got %d".formatted(10 * UPDATES, blocks));
    id =
        Cache.hash(List.of(corpus.id(), shape, FILL_REFRESHES, UPDATES, perUpdate))
            + (block > 1 ? "-" + block : "");
    int[] rows = shape == Shape.TOPICS ? byTopic(corpus, size) : IntStream.range(0, size).toArray();
    for (int i = 0; i < FILL_REFRESHES; i++) {
      int from = (int) ((long) i * size / FILL_REFRESHES);
      int to = (int) ((i + 1L) * size / FILL_REFRESHES);
      boolean forceMerge = shape == Shape.LARGE && i == FILL_REFRESHES * 4 / 5;
      steps.add(new Step(new int[0], Arrays.copyOfRange(rows, from, to), forceMerge));
    }
    FixedBitSet live = new FixedBitSet(corpus.size());
    live.set(0, size);
    moments.add(new Moment("filled", 0, rowsOf(live)));
    Random random = new Random(1);
    for (int i = 0, next = size; i < UPDATES; i++, next += perUpdate) {
      int[] deleted = random.ints(0, next).filter(live::getAndClear).limit(perUpdate).toArray();
      live.set(next, next + perUpdate);
      steps.add(new Step(deleted, IntStream.range(next, next + perUpdate).toArray(), false));
      moments.add(new Moment("update " + i + " of " + perUpdate, i + 1, rowsOf(live)));
    }
  }

  private FixedBitSet rowsOf(FixedBitSet blocks) {
    FixedBitSet rows = new FixedBitSet(blocks.length());
    IntStream.range(0, starts.length - 1)
        .filter(blocks::get)
        .forEach(i -> rows.set(starts[i], starts[i + 1]));
    return rows;
  }

  public IntStream rows(int block) {
    return IntStream.range(starts[block], starts[block + 1]);
  }

  private int[] byTopic(Corpus corpus, int size) {
    int[] pivots = new Random(1).ints(TOPICS, 0, size).toArray();
    IntFunction<float[]> vector = block -> corpus.vectors()[starts[block]];
    List<float[]> centers = Arrays.stream(pivots).mapToObj(vector).toList();
    return Corpus.order(size, block -> pivots[corpus.nearest(vector.apply(block), centers)]);
  }

  /** The first so many queries of a workload, with the updates spread evenly among them. */
  public Workload during(Workload workload, int length) {
    List<Request> stream = new ArrayList<>();
    for (int i = 0; i < workload.stream().size(); i++) {
      Request request = workload.stream().get(i);
      int refresh = (int) Math.min(UPDATES, (long) i * moments.size() / length);
      stream.add(
          new Request(request.vector(), request.filter(), moments.get(refresh), request.form()));
    }
    return new Workload(workload.name(), stream);
  }
}
