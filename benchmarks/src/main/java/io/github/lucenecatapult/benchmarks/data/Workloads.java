package io.github.lucenecatapult.benchmarks.data;

import io.github.lucenecatapult.benchmarks.support.BadInputException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.util.BytesRef;
import org.apache.lucene.util.StringHelper;

/** Streams that need no text: made-up ones, and queries in the forms that applications send. */
public final class Workloads {
  private static final String TIME_FIELD = "time";
  private static final String GROUP_FIELD = "group";
  private static final int TIMES = 1 << 24;
  private static final int GROUPS = 228;
  private static final int CREEP_STEPS = 100;

  private Workloads() {}

  /** What the filters ask about. Neither field has anything to do with the vector. */
  public static List<Field> fieldsOf(int row) {
    return List.of(
        new LongField(TIME_FIELD, time(row), Field.Store.NO),
        new KeywordField(GROUP_FIELD, Integer.toString(time(row) % GROUPS), Field.Store.NO));
  }

  private static int time(int row) {
    return StringHelper.murmurhash3_x86_32(new BytesRef(Integer.toString(row)), 1) & (TIMES - 1);
  }

  static Workload applied(WorkloadKind kind, Workload bare, int rows) {
    Random random = new Random(1);
    int[] times = IntStream.range(0, rows).map(Workloads::time).toArray();
    List<Request> stream = new ArrayList<>();
    for (Request request : bare.stream()) {
      float[] vector = request.vector();
      stream.add(
          switch (kind) {
            case FRESH_RANGE -> new Request(vector, range(times, TIMES / 2, random));
            case FRESH_RANGE_10 -> new Request(vector, range(times, TIMES / 10, random));
            case FRESH_RANGE_1 -> new Request(vector, range(times, TIMES / 100, random));
            case ACCESS_LIST -> new Request(vector, accessList(times, random));
            case WRAPPED -> new Request(vector, null, null, Request.Form.WRAPPED);
            default -> new Request(vector, null, null, Request.Form.NESTED);
          });
    }
    return new Workload(kind.title, stream, true);
  }

  private static Filter range(int[] times, int length, Random random) {
    int from = random.nextInt(TIMES - length);
    return new Filter(
        "time " + from + "+" + length,
        LongField.newRangeQuery(TIME_FIELD, from, from + length - 1L),
        row -> times[row] >= from && times[row] < from + length);
  }

  private static Filter accessList(int[] times, Random random) {
    BitSet groups = new BitSet();
    random.ints(0, GROUPS).distinct().limit(GROUPS / 4).forEach(groups::set);
    List<BytesRef> terms =
        groups.stream().mapToObj(group -> new BytesRef(Integer.toString(group))).toList();
    return new Filter(
        "groups " + groups,
        KeywordField.newSetQuery(GROUP_FIELD, terms),
        row -> groups.get(times[row] % GROUPS));
  }

  /** A stream that can be made for any corpus. */
  static Workload synthetic(WorkloadKind kind, Corpus corpus, int length) {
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
