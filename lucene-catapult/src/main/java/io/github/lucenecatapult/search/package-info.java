/**
 * One query in one segment: catapults, the planned walk or scan on codes, the exact rerank, and
 * learning from the result.
 */
@NullMarked
package io.github.lucenecatapult.search;

import org.jspecify.annotations.NullMarked;
