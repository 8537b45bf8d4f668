/** The method: exact answers, recall, learning before measuring, and comparison at equal recall. */
@NullMarked
package io.github.lucenecatapult.benchmarks.measure;

import org.jspecify.annotations.NullMarked;
