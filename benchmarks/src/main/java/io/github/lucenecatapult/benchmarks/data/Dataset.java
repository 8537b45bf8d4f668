package io.github.lucenecatapult.benchmarks.data;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A corpus, the workloads to run on it, why it has its similarity, and its index's format. */
public record Dataset(
    Corpus corpus, List<Workload> workloads, String similarityReason, @Nullable UserFormat format) {
  /** The name of a workload whose queries were taken out of the documents. */
  public static final String HELD_OUT = "held-out documents";
}
