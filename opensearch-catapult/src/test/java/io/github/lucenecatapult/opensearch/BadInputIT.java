package io.github.lucenecatapult.opensearch;

import static io.github.lucenecatapult.opensearch.Rest.ids;
import static io.github.lucenecatapult.opensearch.Rest.knn;
import static java.util.Map.entry;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.BeforeClass;
import org.junit.Test;

/** Each mistake gets HTTP 400 with its cause, and harms nothing else. */
public class BadInputIT extends SingleNodeTestCase {
  private static final String PROPERTIES =
      """
      'tag': {'type': 'keyword'},
      'v': {'type': 'catapult_vector', 'dimension': 2, 'space_type': 'cosinesimil'},
      'b': {'type': 'catapult_vector', 'dimension': 2, 'data_type': 'byte'},
      'object': {'properties': {'v': {'type': 'catapult_vector', 'dimension': 1}}}
      """;

  private record BadVector(String field, String json, String cause) {
    String message() {
      return "field [" + field + "] " + cause;
    }
  }

  private static final List<BadVector> BAD_VECTORS =
      List.of(
          new BadVector("v", "[1, 2, 3]", "has dimension 3, but the field has 2"),
          new BadVector("v", "[]", "has dimension 0, but the field has 2"),
          new BadVector("v", "[1, 'NaN']", "must be finite, got NaN at position 1"),
          new BadVector("v", "[1e39, 1]", "must be finite, got Infinity at position 0"),
          new BadVector("v", "[1e30, 1]", "has norm"),
          new BadVector("v", "[0, 0]", "is a zero vector"),
          new BadVector("v", "[1e-30, 0]", "is a zero vector"),
          new BadVector("v", "[1, null]", "must hold numbers"),
          new BadVector("v", "[1, 'x']", "must hold numbers"),
          new BadVector("v", "[[1, 2]]", "must hold numbers"),
          new BadVector("v", "7", "must be an array"),
          new BadVector("v", "{'x': 1}", "must be an array"),
          new BadVector("b", "[1, 128]", "must hold whole numbers in [-128, 127], got 128"),
          new BadVector("b", "[1, 0.5]", "must hold whole numbers in [-128, 127], got 0.5"));

  @BeforeClass
  public static void createIndex() throws IOException {
    rest.createIndex("strict", PROPERTIES);
    rest.index("strict", "{'v': [1, 0], 'b': [1, 0]}");
  }

  @Test
  public void aBadVectorIsRefusedInADocumentAndInAQuery() throws IOException {
    for (BadVector bad : BAD_VECTORS) {
      String document = "{'" + bad.field() + "': " + bad.json() + "}";
      assertRefused(bad.message(), "POST", "strict/_doc", document);
      assertQueryRefused(bad.message(), "strict", knn(bad.field(), bad.json(), "'k': 1"));
    }
    assertRefused("is given twice", "POST", "strict/_doc", "{'object': [{'v': [1]}, {'v': [2]}]}");
  }

  @Test
  public void inABulkRequestOnlyTheBadDocumentsFail() throws IOException {
    rest.createIndex("bulk", PROPERTIES);
    int count = 2 * BAD_VECTORS.size() + 1;
    JsonNode items =
        rest.bulk(
                "bulk",
                0,
                count,
                id ->
                    id % 2 == 0
                        ? "{'v': [1, " + id + "]}"
                        : "{'%s': %s}"
                            .formatted(
                                BAD_VECTORS.get(id / 2).field(), BAD_VECTORS.get(id / 2).json()))
            .get("items");
    for (int id = 0; id < count; id++) {
      JsonNode item = items.get(id).get("index");
      assertEquals(item.toString(), id % 2 == 0 ? 201 : 400, item.get("status").asInt());
      if (id % 2 == 1) {
        String reason = item.at("/error/reason").asText();
        assertTrue(reason, reason.contains(BAD_VECTORS.get(id / 2).message()));
      }
    }
    rest.post("bulk/_refresh");
    List<Integer> found = ids(rest.search("bulk", 100, knn("v", "[1, 0]", "'k': 100")));
    assertEquals(BAD_VECTORS.size() + 1, found.size());
    assertTrue(found.stream().allMatch(id -> id % 2 == 0));
  }

  @Test
  public void aBadQueryParameterIsRefused() throws IOException {
    String method = "'k': 1, 'method_parameters': ";
    Map<String, String> causes =
        Map.ofEntries(
            entry("'k': 0", "[k] must be in [1, 10000], got [0]"),
            entry("'k': 10001", "[k] must be in [1, 10000], got [10001]"),
            entry("'k': 99999999999", "[k] must be a 32-bit integer"),
            entry("'k': 1.5", "[k] must be a 32-bit integer"),
            entry("'k': 'ten'", "[k] must be a number, got [ten]"),
            entry("'k': [1]", "[k] must be a single value"),
            entry("'boost': 1", "exactly one of [k], [min_score] and [max_distance]"),
            entry("'k': 1, 'min_score': 0.5", "exactly one of"),
            entry("'k': 1, 'kk': 1", "unknown parameter [kk]"),
            entry("'k': 1, 'mode': 'fast'", "one of [off, best_hit, neighborhood], got [fast]"),
            entry("'k': 1, 'learning': 'no'", "[learning] must be true or false"),
            entry("'k': 1, 'filter': []", "[filter] must be an object"),
            entry("'k': 1, 'filter': {'nope': {}}", "unknown query [nope]"),
            entry("'k': 1, 'rescore': {'oversample_factor': 0}", "[oversample_factor] must be in"),
            entry(method + "{'ef_search': 0}", "[ef_search] must be in [1, 100000], got [0]"),
            entry(method + "{'ef_search': 100001}", "[ef_search] must be in [1, 100000]"),
            entry(method + "{'nprobes': 1}", "unknown parameter [method_parameters.nprobes]"),
            entry("'min_score': 0.5, 'method_parameters': {'ef_search': 9}", "[ef_search] needs"),
            entry("'min_score': 0", "[min_score] must be finite and above 0"),
            entry("'min_score': 1.5", "[min_score] must be at most 1"),
            entry("'max_distance': -1", "[max_distance] must be at least 0"),
            entry("'max_distance': 'NaN'", "[max_distance] must be finite"));
    for (Map.Entry<String, String> bad : causes.entrySet()) {
      assertQueryRefused(bad.getValue(), "strict", knn("v", "[1, 0]", bad.getKey()));
    }
  }

  @Test
  public void aQueryNeedsOneVectorFieldAndAVector() throws IOException {
    assertQueryRefused("unknown field [w]", "strict", knn("w", "[1, 0]", "'k': 1"));
    assertQueryRefused("has type [keyword]", "strict", knn("tag", "[1, 0]", "'k': 1"));
    assertQueryRefused("[vector] is required", "strict", "{'catapult_knn': {'v': {'k': 1}}}");
    assertQueryRefused("expected {", "strict", "{'catapult_knn': {}}");
    assertQueryRefused("searches one field", "strict", "{'catapult_knn': {'v': {}, 'b': {}}}");
    assertQueryRefused("is searched with [catapult_knn]", "strict", "{'term': {'v': 1}}");
  }

  private static void assertIndexRefused(String cause, String settings, String field)
      throws IOException {
    assertRefused(
        cause,
        "PUT",
        "refused",
        "{'settings': {%s}, 'mappings': {'properties': {'text': {'type': 'text'}, 'v': %s}}}"
            .formatted(settings, field));
  }

  @Test
  public void aBadMappingIsRefused() throws IOException {
    Map<String, String> causes =
        Map.of(
            "'space_type': 'l2'", "needs a [dimension]",
            "'dimension': 0", "[dimension] in [1, 16000], got [0]",
            "'dimension': 16001", "[dimension] in [1, 16000], got [16001]",
            "'dimension': 2, 'space_type': 'l1'",
                "accepted values are [l2, cosinesimil, innerproduct]",
            "'dimension': 2, 'data_type': 'binary'", "accepted values are [float, byte]",
            "'dimension': 2, 'm': 16", "unknown parameter [m]",
            "'dimension': 2, 'method': {'name': 'hnsw'}", "put [space_type] beside [dimension]",
            "'dimension': 2, 'max_degree': 1", "bad graph setting",
            "'dimension': 2, 'copy_to': 'text'", "cannot be used with [fields] or [copy_to]",
            "'dimension': 2, 'label_field': 'text'", "keyword field with doc values");
    for (Map.Entry<String, String> bad : causes.entrySet()) {
      String field = "{'type': 'catapult_vector', " + bad.getKey() + "}";
      assertIndexRefused(bad.getValue(), "'index.catapult': true", field);
    }
    assertIndexRefused(
        "cannot be included in a parent",
        "'index.catapult': true",
        "{'type': 'nested', 'include_in_parent': true,"
            + " 'properties': {'v': {'type': 'catapult_vector', 'dimension': 2}}}");
  }

  @Test
  public void aFieldThatWouldBeWrittenAsHnswIsRefused() throws IOException {
    String field = "{'type': 'catapult_vector', 'dimension': 2}";
    assertIndexRefused("needs [index.catapult: true]", "", field);
    assertIndexRefused("remove [index.knn]", "'index.knn': true", field);
    assertIndexRefused("remove [index.knn]", "'index.knn': true, 'index.catapult': true", field);

    rest.put("plain", "{'settings': {'number_of_replicas': 0}}");
    assertRefused(
        "needs [index.catapult: true]",
        "PUT",
        "plain/_mapping",
        "{'properties': {'v': " + field + "}}");
  }

  @Test
  public void theIndexSettingCannotBeTurnedOffLater() throws IOException {
    rest.createIndex("closed", PROPERTIES);
    rest.post("closed/_close");
    assertRefused("[index.catapult]", "PUT", "closed/_settings", "{'index.catapult': false}");
  }

  @Test
  public void thereIsNoSwitchToHnsw() throws IOException {
    assertIndexRefused(
        "unknown setting", "'index.catapult_hnsw_baseline': true", "{'type': 'keyword'}");
  }
}
