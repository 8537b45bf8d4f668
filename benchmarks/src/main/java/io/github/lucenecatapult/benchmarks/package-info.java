/** The command line of the demo and the benchmarks. */
@NullMarked
package io.github.lucenecatapult.benchmarks;

import org.jspecify.annotations.NullMarked;
