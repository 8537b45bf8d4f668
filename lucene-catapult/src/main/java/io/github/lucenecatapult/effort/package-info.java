/**
 * The one model of effort: for each kind of search, a table of the hits that each width of beam
 * loses. Queries read the widths that follow from it, and the maintainer writes it.
 */
@NullMarked
package io.github.lucenecatapult.effort;

import org.jspecify.annotations.NullMarked;
