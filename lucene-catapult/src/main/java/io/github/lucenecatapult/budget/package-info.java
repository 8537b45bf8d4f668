/** The one heap budget, and the buffers of searches, which are kept within it. */
@NullMarked
package io.github.lucenecatapult.budget;

import org.jspecify.annotations.NullMarked;
