/**
 * A Lucene vector codec that gets faster as it is queried.
 *
 * <p>Start with {@link io.github.lucenecatapult.CatapultCodec}. This package is the whole public
 * API; the packages below it may change in any release.
 */
@NullMarked
package io.github.lucenecatapult;

import org.jspecify.annotations.NullMarked;
