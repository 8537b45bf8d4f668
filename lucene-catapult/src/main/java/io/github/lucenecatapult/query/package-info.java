/** From a Lucene query and reader to one search over each index in it, and back to a query. */
@NullMarked
package io.github.lucenecatapult.query;

import org.jspecify.annotations.NullMarked;
