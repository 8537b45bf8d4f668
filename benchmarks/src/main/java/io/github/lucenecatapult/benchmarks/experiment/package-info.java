/** One class for each subcommand of the benchmark. Each fills a report. */
@NullMarked
package io.github.lucenecatapult.benchmarks.experiment;

import org.jspecify.annotations.NullMarked;
