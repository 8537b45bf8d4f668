/** The search engines that are compared, behind one interface, and the indexes that they search. */
@NullMarked
package io.github.lucenecatapult.benchmarks.engine;

import org.jspecify.annotations.NullMarked;
