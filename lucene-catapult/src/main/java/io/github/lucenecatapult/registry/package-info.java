/** The registry as a whole: it finds the memory of a reader, and saves and loads snapshots. */
@NullMarked
package io.github.lucenecatapult.registry;

import org.jspecify.annotations.NullMarked;
