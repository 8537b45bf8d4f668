/**
 * Keeps {@code catapult_vector} values out of the stored {@code _source}, and puts them back as it
 * is read. The stored fields do both, so searches, updates, reindexing and recovery all see whole
 * documents.
 */
@NullMarked
package io.github.lucenecatapult.opensearch.source;

import org.jspecify.annotations.NullMarked;
