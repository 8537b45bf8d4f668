package io.github.lucenecatapult.benchmarks.data;

/** The built-in query streams. All but the last two are text, and need WordNet. */
public enum WorkloadKind {
  ZIPF("Zipf paraphrases"),
  SHIFTED("Zipf paraphrases, other topics"),
  FILTERED("Zipf paraphrases, filtered by the answer's label"),
  FILTERED_UNRELATED("Zipf paraphrases, filtered by an unrelated label"),
  NOREPEAT("no repeats"),
  LOG("query log"),
  UNIFORM("uniform random"),
  CREEP("creeping query");

  final String title;

  WorkloadKind(String title) {
    this.title = title;
  }
}
