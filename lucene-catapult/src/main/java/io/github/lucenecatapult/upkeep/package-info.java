/**
 * All that is written besides a query's own entry: links, renumbering, eviction and the model.
 * {@link io.github.lucenecatapult.upkeep.Maintainer} says who runs it.
 */
@NullMarked
package io.github.lucenecatapult.upkeep;

import org.jspecify.annotations.NullMarked;
