/**
 * What is kept on the heap for each open index: how its segments are numbered, the links between
 * them, its entries and model, and its counters. It holds no reader and no file.
 */
@NullMarked
package io.github.lucenecatapult.memory;

import org.jspecify.annotations.NullMarked;
