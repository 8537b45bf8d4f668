package io.github.lucenecatapult.benchmarks.support;

import picocli.CommandLine;

/** Parses a flag that counts something. */
public final class Positive implements CommandLine.ITypeConverter<Integer> {
  @Override
  public Integer convert(String text) {
    if (!text.matches("0*[1-9][0-9]{0,8}")) {
      throw new CommandLine.TypeConversionException(
          "must be a whole number from 1 to 999999999, got '" + text + "'");
    }
    return Integer.valueOf(text);
  }
}
