/**
 * The {@code catapult_knn} and stock {@code knn} queries, down to the Lucene query that runs on a
 * shard.
 */
@NullMarked
package io.github.lucenecatapult.opensearch.query;

import org.jspecify.annotations.NullMarked;
