/** What is on the heap for each open index. It holds no reader and no file. */
@NullMarked
package io.github.lucenecatapult.memory;

import org.jspecify.annotations.NullMarked;
