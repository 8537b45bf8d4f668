/**
 * A reader's segments as one immutable value: their vectors as one range of nodes, their codes as
 * one distance, and their graphs and links as one graph. Searching and linking both stand on it.
 */
@NullMarked
package io.github.lucenecatapult.view;

import org.jspecify.annotations.NullMarked;
