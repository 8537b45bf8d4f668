package io.github.lucenecatapult.benchmarks.data;

/** The bundled text embedding models. They give unit vectors. */
public enum Model {
  MINILM("MiniLM", "all-minilm-l6-v2-q", "", ""),
  E5("e5-small-v2", "e5-small-v2-q", "passage: ", "query: "),

  /** No model: the two vectors one after the other, which stand in for 768 dimensions. */
  BOTH("MiniLM and e5-small-v2 side by side", "", "", "");

  final String title;
  final String resource;
  final String documentPrefix;
  final String queryPrefix;

  Model(String title, String resource, String documentPrefix, String queryPrefix) {
    this.title = title;
    this.resource = resource;
    this.documentPrefix = documentPrefix;
    this.queryPrefix = queryPrefix;
  }

  int dimensions() {
    return this == BOTH ? 768 : 384;
  }
}
