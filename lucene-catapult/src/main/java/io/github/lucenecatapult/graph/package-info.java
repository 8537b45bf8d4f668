/**
 * The Vamana graph: how it is built and merged, and the one beam search that serves building,
 * searching and filtering. Works on abstract distances and knows nothing of catapults.
 */
@NullMarked
package io.github.lucenecatapult.graph;

import org.jspecify.annotations.NullMarked;
