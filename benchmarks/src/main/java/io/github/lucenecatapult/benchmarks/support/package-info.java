/** What every other package needs: the cache, progress bars, and the error shown to the user. */
@NullMarked
package io.github.lucenecatapult.benchmarks.support;

import org.jspecify.annotations.NullMarked;
