/** The files: writing them at flush and merge, checking them, and opening them for search. */
@NullMarked
package io.github.lucenecatapult.codec;

import org.jspecify.annotations.NullMarked;
