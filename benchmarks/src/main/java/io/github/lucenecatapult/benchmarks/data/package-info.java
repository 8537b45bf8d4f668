/**
 * Documents and query streams: file readers, WordNet, embedding models and the built-in workloads.
 */
@NullMarked
package io.github.lucenecatapult.benchmarks.data;

import org.jspecify.annotations.NullMarked;
