/**
 * Keeps what a shard's searches have taught across restarts, and carries it to new copies of the
 * shard.
 */
@NullMarked
package io.github.lucenecatapult.opensearch.warm;

import org.jspecify.annotations.NullMarked;
