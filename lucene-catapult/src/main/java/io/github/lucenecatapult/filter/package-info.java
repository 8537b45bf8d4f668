/** Which vectors a query accepts, and the cheapest way to search them. */
@NullMarked
package io.github.lucenecatapult.filter;

import org.jspecify.annotations.NullMarked;
