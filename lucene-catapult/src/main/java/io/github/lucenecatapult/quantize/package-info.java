/**
 * Four-bit codes of rotated, centred vectors, and the kernels that score them. A code gives an
 * estimate of a distance together with the size of its error. Knows nothing of graphs.
 */
@NullMarked
package io.github.lucenecatapult.quantize;

import org.jspecify.annotations.NullMarked;
