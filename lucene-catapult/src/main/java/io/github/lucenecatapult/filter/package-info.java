/**
 * Which vectors a query accepts, and the cheapest way to search them: scan, walk inside labels, or
 * walk the whole graph.
 */
@NullMarked
package io.github.lucenecatapult.filter;

import org.jspecify.annotations.NullMarked;
