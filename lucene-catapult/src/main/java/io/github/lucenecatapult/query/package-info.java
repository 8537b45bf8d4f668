/**
 * From a Lucene query and reader to one search over each index in it, and from the hits back to a
 * query. Segments that such a search cannot cover are left to Lucene.
 */
@NullMarked
package io.github.lucenecatapult.query;

import org.jspecify.annotations.NullMarked;
