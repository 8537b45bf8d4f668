/** The {@code catapult_knn} query, from its JSON form to the Lucene query that runs on a shard. */
@NullMarked
package io.github.lucenecatapult.opensearch.query;

import org.jspecify.annotations.NullMarked;
