package io.github.lucenecatapult.registry;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.lucene.store.ByteBuffersDataOutput;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.junit.Test;

/** Entries that a merge joins. */
public class InheritanceTest {
  private static final int K = 4000;

  private record Third(String segment, int base) implements Ancestor {
    @Override
    public int survivors() {
      return K;
    }

    @Override
    public int renumber(int ordinal) {
      return base + ordinal;
    }
  }

  private static Neighborhood entry() {
    float[] query = new float[128];
    Arrays.fill(query, 1);
    return new Neighborhood(
        new Signature(query, query.length),
        new Neighborhood.Request(7, 0, K, K, 0),
        new Neighborhood.Result(IntStream.range(0, K).toArray(), 0, K, 0.5f, 1, 2),
        false,
        0);
  }

  @Test
  public void aJoinedEntryOfManyHitsCanStillBeSavedAndLoaded() throws IOException {
    Registry registry = new Registry();
    Directory directory = new ByteBuffersDirectory();
    List<Ancestor> thirds = List.of(new Third("a", 0), new Third("b", K), new Third("c", 2 * K));
    for (Ancestor third : thirds) {
      registry.open(third.segment(), directory).field("f").learn(entry());
    }
    FieldMemory heir = registry.open("merged", directory).field("f");
    heir.inherit(thirds, 3 * K);

    ByteBuffersDataOutput out = new ByteBuffersDataOutput();
    heir.neighborhoods().find(7, 0).write(out);
    assertEquals(
        Snapshot.MAX_ORDINALS,
        Neighborhood.read(out.toDataInput(), Snapshot.VERSION_INDEXES).ordinals.length);
  }
}
