/**
 * The hooks by which an index of the k-NN plugin is served: its codec is wrapped as a shard opens,
 * and its queries are swapped as they reach the shard. Nothing here needs that plugin to be
 * installed.
 */
@NullMarked
package io.github.lucenecatapult.opensearch.stock;

import org.jspecify.annotations.NullMarked;
