package io.github.lucenecatapult.opensearch.query;

import io.github.lucenecatapult.CatapultMode;
import io.github.lucenecatapult.opensearch.mapper.VectorParser;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.opensearch.core.common.ParsingException;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.core.xcontent.XContentParser.Token;
import org.opensearch.index.query.AbstractQueryBuilder;
import org.opensearch.index.query.QueryBuilder;

/** Reads one {@code catapult_knn} query from a request's body. */
final class KnnQueryParser {
  private final XContentParser parser;

  private float @Nullable [] vector;
  private @Nullable QueryBuilder filter;
  private @Nullable Integer k;
  private @Nullable Float minScore;
  private @Nullable Float maxDistance;
  private @Nullable Integer efSearch;
  private @Nullable Float oversampleFactor;
  private @Nullable CatapultMode mode;
  private boolean learning = true;
  private boolean expandNestedDocs;
  private boolean ignoreUnmapped;
  private float boost = AbstractQueryBuilder.DEFAULT_BOOST;
  private @Nullable String queryName;

  KnnQueryParser(XContentParser parser) {
    this.parser = parser;
  }

  CatapultKnnQueryBuilder parse() throws IOException {
    try {
      return parseQuery();
    } catch (IllegalArgumentException e) {
      throw new ParsingException(
          parser.getTokenLocation(), "[" + CatapultKnnQueryBuilder.NAME + "] " + e.getMessage(), e);
    }
  }

  private CatapultKnnQueryBuilder parseQuery() throws IOException {
    String field = nextName();
    if (field == null || parser.currentToken() != Token.START_OBJECT) {
      throw new IllegalArgumentException("expected {\"FIELD\": {\"vector\": [...], \"k\": ...}}");
    }
    for (String name = nextName(); name != null; name = nextName()) {
      parseParameter(field, name);
    }
    String extra = nextName();
    if (extra != null) {
      throw new IllegalArgumentException(
          "searches one field, but [" + extra + "] stands beside [" + field + "]");
    }
    if (vector == null) {
      throw new IllegalArgumentException("[vector] is required");
    }
    KnnParameters parameters =
        new KnnParameters(
            k,
            minScore,
            maxDistance,
            efSearch,
            oversampleFactor,
            mode,
            learning,
            expandNestedDocs,
            ignoreUnmapped);
    return new CatapultKnnQueryBuilder(field, vector, parameters, filter)
        .boost(boost)
        .queryName(queryName);
  }

  private void parseParameter(String field, String name) throws IOException {
    switch (name) {
      case "vector" -> vector = VectorParser.parse(parser, field);
      case "filter" -> filter = parseFilter();
      case "k" -> k = integer(name);
      case "min_score" -> minScore = (float) number(name);
      case "max_distance" -> maxDistance = (float) number(name);
      case "method_parameters" -> parseMethodParameters();
      case "rescore" -> parseRescore();
      case "mode" -> mode = parseMode();
      case "learning" -> learning = bool(name);
      case "expand_nested_docs" -> expandNestedDocs = bool(name);
      case "ignore_unmapped" -> ignoreUnmapped = bool(name);
      case "boost" -> boost = (float) number(name);
      case "_name" -> queryName = text(name);
      default -> throw unknown(name);
    }
  }

  private QueryBuilder parseFilter() throws IOException {
    requireObject("filter");
    return AbstractQueryBuilder.parseInnerQueryBuilder(parser);
  }

  private void parseMethodParameters() throws IOException {
    requireObject("method_parameters");
    for (String name = nextName(); name != null; name = nextName()) {
      if (!name.equals("ef_search")) {
        throw unknown("method_parameters." + name);
      }
      efSearch = integer(name);
    }
  }

  private void parseRescore() throws IOException {
    // Neither true nor false changes anything: no hit is returned without its exact score.
    if (parser.currentToken() == Token.VALUE_BOOLEAN) {
      return;
    }
    requireObject("rescore");
    for (String name = nextName(); name != null; name = nextName()) {
      if (!name.equals("oversample_factor")) {
        throw unknown("rescore." + name);
      }
      oversampleFactor = (float) number(name);
    }
  }

  private CatapultMode parseMode() throws IOException {
    String text = text("mode");
    for (CatapultMode candidate : CatapultMode.values()) {
      if (candidate.name().equalsIgnoreCase(text)) {
        return candidate;
      }
    }
    String names = Arrays.toString(CatapultMode.values()).toLowerCase(Locale.ROOT);
    throw mustBe("mode", "one of " + names);
  }

  /** Moves to the value of the object's next member and names it; null at the object's end. */
  private @Nullable String nextName() throws IOException {
    if (parser.nextToken() != Token.FIELD_NAME) {
      return null;
    }
    String name = parser.currentName();
    parser.nextToken();
    return name;
  }

  private void requireObject(String name) throws IOException {
    if (parser.currentToken() != Token.START_OBJECT) {
      throw mustBe(name, "an object");
    }
  }

  private String text(String name) throws IOException {
    if (!parser.currentToken().isValue()) {
      throw mustBe(name, "a single value");
    }
    return parser.text();
  }

  private double number(String name) throws IOException {
    try {
      return Double.parseDouble(text(name));
    } catch (NumberFormatException e) {
      throw mustBe(name, "a number");
    }
  }

  private int integer(String name) throws IOException {
    double value = number(name);
    if (value != (int) value) {
      throw mustBe(name, "a 32-bit integer");
    }
    return (int) value;
  }

  private boolean bool(String name) throws IOException {
    if (!parser.isBooleanValue()) {
      throw mustBe(name, "true or false");
    }
    return parser.booleanValue();
  }

  private IllegalArgumentException mustBe(String name, String expected) throws IOException {
    Object actual = parser.currentToken().isValue() ? parser.text() : parser.currentToken();
    return new IllegalArgumentException(
        "[" + name + "] must be " + expected + ", got [" + actual + "]");
  }

  private static IllegalArgumentException unknown(String name) {
    return new IllegalArgumentException("unknown parameter [" + name + "]");
  }
}
