/**
 * What earlier queries found, kept by segment, field and LSH code under one memory budget. Deals in
 * ordinals and signatures, and knows nothing of graphs.
 */
@NullMarked
package io.github.lucenecatapult.registry;

import org.jspecify.annotations.NullMarked;
