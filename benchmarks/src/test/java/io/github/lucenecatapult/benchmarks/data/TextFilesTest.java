package io.github.lucenecatapult.benchmarks.data;

import static io.github.lucenecatapult.benchmarks.Samples.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.List;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class TextFilesTest {
  private static final List<String> LINES = List.of("plain tea", "café au lait");
  private static final String CLEAN = "plain tea\ncafé au lait\n";
  private static final Charset WINDOWS = Charset.forName("windows-1252");

  @Rule public final TemporaryFolder temp = new TemporaryFolder();

  private List<String> read(String text, Charset savedAs, Charset told) throws IOException {
    return TextFiles.read(
        new Source(
            Files.writeString(temp.getRoot().toPath().resolve("my queries.txt"), text, savedAs),
            told,
            null,
            Integer.MAX_VALUE));
  }

  @Test
  public void aByteOrderMarkDecidesTheEncoding() throws IOException {
    for (String name : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
      assertEquals(name, LINES, read("\uFEFF" + CLEAN, Charset.forName(name), WINDOWS));
    }
  }

  @Test
  public void lineEndsBlankLinesAndSpacesChangeNothing() throws IOException {
    assertEquals(
        LINES, read("\r\n plain  tea\t\r\n\u00A0\r\ncafe\u0301 au\u00A0lait", UTF_8, UTF_8));
    assertEquals(LINES, read(CLEAN.replace('\n', '\r'), UTF_8, UTF_8));
  }

  @Test
  public void aCodePageIsAskedForAndNeverGuessed() throws IOException {
    assertRefused("line 2 is not valid UTF-8", () -> read(CLEAN, WINDOWS, UTF_8));
    assertEquals(LINES, read(CLEAN, WINDOWS, WINDOWS));
    assertRefused("--encoding UTF-16LE", () -> read(CLEAN, StandardCharsets.UTF_16LE, UTF_8));
  }

  @Test
  public void aFileOfBlankLinesIsRefused() {
    assertRefused("no text", () -> read("\n \n", UTF_8, UTF_8));
  }
}
