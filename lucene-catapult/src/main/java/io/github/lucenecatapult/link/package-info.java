/** Finds the links that join an index's segments into one graph, mostly in the background. */
@NullMarked
package io.github.lucenecatapult.link;

import org.jspecify.annotations.NullMarked;
