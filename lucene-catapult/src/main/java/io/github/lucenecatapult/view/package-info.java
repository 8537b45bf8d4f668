/** A reader's segments as one range of nodes, one distance and one graph. */
@NullMarked
package io.github.lucenecatapult.view;

import org.jspecify.annotations.NullMarked;
