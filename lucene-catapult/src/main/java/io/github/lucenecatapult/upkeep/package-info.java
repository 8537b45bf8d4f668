/** The maintainer, which writes all but a query's own entry, and its tasks. */
@NullMarked
package io.github.lucenecatapult.upkeep;

import org.jspecify.annotations.NullMarked;
