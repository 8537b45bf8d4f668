/** Small helpers that packages share which must not know of each other. */
@NullMarked
package io.github.lucenecatapult.util;

import org.jspecify.annotations.NullMarked;
