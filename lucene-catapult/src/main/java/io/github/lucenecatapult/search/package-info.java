/**
 * One search, as a function of a view, a query and a start. It reads the index and writes nothing
 * but its collector, so a query and its audit run the same code. {@link
 * io.github.lucenecatapult.search.Search} has the steps.
 */
@NullMarked
package io.github.lucenecatapult.search;

import org.jspecify.annotations.NullMarked;
