/** The one model of effort: for each kind of search, the hits that each width of beam loses. */
@NullMarked
package io.github.lucenecatapult.effort;

import org.jspecify.annotations.NullMarked;
