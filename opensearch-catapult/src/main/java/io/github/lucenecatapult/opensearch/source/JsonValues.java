package io.github.lucenecatapult.opensearch.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/**
 * Finds where the values of some fields stand in a JSON document that is known to be valid.
 * OpenSearch's parsers do not tell byte offsets.
 */
final class JsonValues {
  /** An array or a string, from its first byte to just past its last. */
  record Span(String field, int start, int end) {}

  private final byte[] json;
  private final Set<String> fields;
  private final List<Span> found = new ArrayList<>();

  /** What to put before a key, for each object that is open. */
  private final Deque<String> prefixes = new ArrayDeque<>();

  private JsonValues(byte[] json, Set<String> fields) {
    this.json = json;
    this.fields = fields;
  }

  /** In the document's order. None if it is not plain JSON: CBOR, say, or JSON with comments. */
  static List<Span> find(byte[] json, Set<String> fields) {
    JsonValues values = new JsonValues(json, fields);
    return values.scan() ? values.found : List.of();
  }

  private boolean scan() {
    int at = skipSpace(0);
    if (byteAt(at) != '{') {
      return false;
    }
    String path = "";
    for (; at < json.length; at++) {
      if (json[at] == '{') {
        prefixes.push(path.isEmpty() ? "" : path + ".");
      } else if (json[at] == '}' && !prefixes.isEmpty()) {
        // The next object of an array has the same path.
        String prefix = prefixes.pop();
        path = prefix.substring(0, Math.max(0, prefix.length() - 1));
      } else if (json[at] == '"') {
        int end = endOfString(at);
        int colon = skipSpace(end);
        if (byteAt(colon) == ':') {
          path = prefixes.peek() + new String(json, at + 1, end - at - 2, UTF_8);
          noteValue(path, skipSpace(colon + 1));
        }
        at = end - 1;
      } else if (json[at] == '/' || json[at] == 0) {
        return false;
      }
    }
    return prefixes.isEmpty();
  }

  private void noteValue(String path, int start) {
    if (!fields.contains(path)) {
      return;
    }
    if (byteAt(start) == '"') {
      found.add(new Span(path, start, endOfString(start)));
    } else if (byteAt(start) == '[') {
      int last = start;
      while (last < json.length - 1 && json[last] != ']') {
        last++;
      }
      found.add(new Span(path, start, last + 1));
    }
  }

  private int endOfString(int start) {
    int at = start + 1;
    while (at < json.length && json[at] != '"') {
      at += json[at] == '\\' ? 2 : 1;
    }
    return Math.min(at + 1, json.length);
  }

  private int skipSpace(int from) {
    int at = from;
    while (Character.isWhitespace(byteAt(at))) {
      at++;
    }
    return at;
  }

  private int byteAt(int at) {
    return at < json.length ? json[at] : -1;
  }
}
