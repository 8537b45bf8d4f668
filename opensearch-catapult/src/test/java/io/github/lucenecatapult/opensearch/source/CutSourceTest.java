package io.github.lucenecatapult.opensearch.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.Test;

/** Cutting a source and restoring it gives the same text. */
public class CutSourceTest {
  private static final List<String> KEYS = List.of("a", "v", "a.v", "v\\\"", "é");
  private static final List<String> PLAIN =
      List.of("null", "12", "\"}\\\\\"", "\"\\\"v\\\": [1]\"", "[[1], \"]\"]");

  private final List<StoredVector> vectors = new ArrayList<>();
  private final Map<String, List<Integer>> indexed = new HashMap<>();

  @Test
  public void randomDocumentsLoseExactlyTheirVectors() throws IOException {
    Random random = new Random(1);
    int cut = 0;
    for (int i = 0; i < 2_000; i++) {
      vectors.clear();
      indexed.clear();
      String json = object(random, "", 0);
      byte[] stored = CutSource.cut(json.getBytes(UTF_8), vectors.size(), indexed);
      assertFalse(json, new String(stored, UTF_8).contains("0.125"));
      assertEquals(
          json,
          new String(
              CutSource.restore(stored, vectors.size(), (field, doc) -> vectors.get(doc)), UTF_8));
      cut += vectors.size();
    }
    assertTrue(cut > 1_000);
  }

  private String object(Random random, String prefix, int depth) {
    StringJoiner members = new StringJoiner(", ", "{", "\n}");
    for (String key : KEYS) {
      if (random.nextBoolean()) {
        members.add('"' + key + "\" : " + value(random, prefix + key, depth));
      }
    }
    return members.toString();
  }

  private String value(Random random, String path, int depth) {
    if (path.equals("v") || path.equals("a.v")) {
      StoredVector vector = new StoredVector(List.of(0.125f, random.nextFloat()));
      indexed.computeIfAbsent(path, field -> new ArrayList<>()).add(vectors.size());
      vectors.add(vector);
      return random.nextBoolean() ? vector.toJsonArray() : '"' + vector.toBase64() + '"';
    }
    return switch (depth < 2 ? random.nextInt(3) : 0) {
      case 0 -> PLAIN.get(random.nextInt(PLAIN.size()));
      case 1 -> object(random, path + ".", depth + 1);
      default ->
          "["
              + object(random, path + ".", depth + 1)
              + ","
              + object(random, path + ".", depth + 1)
              + "]";
    };
  }

  @Test
  public void whatIsNotUnderstoodStaysWhole() throws IOException {
    for (String source :
        List.of(
            "{\"v\": /* ] */ [1]}",
            "{\"v\": [1 /* ] */]}",
            "v: [1]",
            "{\"\\u0076\": [1]}",
            "{\"v\": [1], \"v\": [2]}",
            "")) {
      byte[] bytes = source.getBytes(UTF_8);
      assertArrayEquals(source, bytes, CutSource.cut(bytes, 0, Map.of("v", List.of(0))));
    }
  }
}
