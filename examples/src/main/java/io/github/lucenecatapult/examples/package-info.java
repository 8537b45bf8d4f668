/** Small programs on generated vectors. The documentation's snippets are taken from them. */
@NullMarked
package io.github.lucenecatapult.examples;

import org.jspecify.annotations.NullMarked;
