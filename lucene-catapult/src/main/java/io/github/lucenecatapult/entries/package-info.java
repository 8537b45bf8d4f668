/** What earlier queries found, by their hash and LSH code. It computes no distance. */
@NullMarked
package io.github.lucenecatapult.entries;

import org.jspecify.annotations.NullMarked;
