package io.github.lucenecatapult.util;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;

/** The field may be touched only under this lock. Error Prone checks that. */
@Retention(RetentionPolicy.SOURCE)
public @interface GuardedBy {
  /** The lock, as an expression. */
  String value();
}
