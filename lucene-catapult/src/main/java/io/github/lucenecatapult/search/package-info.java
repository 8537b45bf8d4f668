/** One search, as a function of a view, a query and a start. It writes only to its collector. */
@NullMarked
package io.github.lucenecatapult.search;

import org.jspecify.annotations.NullMarked;
