/**
 * All that is kept on the heap for speed, under one budget: what earlier queries found, by index or
 * segment, field and LSH code, and the links between segments. It stores nodes and signatures, and
 * computes no distance.
 */
@NullMarked
package io.github.lucenecatapult.registry;

import org.jspecify.annotations.NullMarked;
