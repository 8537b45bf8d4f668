/**
 * The {@code catapult_vector} field type: its mapping parameters, the index setting that it needs,
 * and the checks on the vectors of documents and queries.
 */
@NullMarked
package io.github.lucenecatapult.opensearch.mapper;

import org.jspecify.annotations.NullMarked;
