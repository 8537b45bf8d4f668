/**
 * The OpenSearch plugin: it registers the field type, the query and the actions, and gives indexes
 * that opt in the catapult codec. Classes are public only where OpenSearch or another package of
 * the plugin needs them; none is an API.
 */
@NullMarked
package io.github.lucenecatapult.opensearch;

import org.jspecify.annotations.NullMarked;
