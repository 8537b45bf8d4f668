/** The REST routes and transport actions that read and clear the registry of every node. */
@NullMarked
package io.github.lucenecatapult.opensearch.action;

import org.jspecify.annotations.NullMarked;
