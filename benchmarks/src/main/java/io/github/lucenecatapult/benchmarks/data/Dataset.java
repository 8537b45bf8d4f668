package io.github.lucenecatapult.benchmarks.data;

import java.util.List;

/** A corpus with the workloads to run on it, and a sentence on how its similarity was picked. */
public record Dataset(Corpus corpus, List<Workload> workloads, String similarityReason) {}
