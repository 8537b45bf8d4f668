/** Finds the links that join an index's segments into one graph, and carries them over merges. */
@NullMarked
package io.github.lucenecatapult.link;

import org.jspecify.annotations.NullMarked;
