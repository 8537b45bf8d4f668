package io.github.lucenecatapult.benchmarks.data;

/** The bundled text embedding models. Both give unit vectors of 384 dimensions. */
public enum Model {
  MINILM("MiniLM", "all-minilm-l6-v2-q", "", ""),
  E5("e5-small-v2", "e5-small-v2-q", "passage: ", "query: ");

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
}
