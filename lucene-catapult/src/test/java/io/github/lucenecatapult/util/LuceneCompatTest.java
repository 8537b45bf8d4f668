package io.github.lucenecatapult.util;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.text.ParseException;
import java.util.List;
import org.apache.lucene.index.VectorEncoding;
import org.apache.lucene.util.Version;
import org.junit.Test;

public class LuceneCompatTest {
  private enum LaterEncoding {
    FLOAT16
  }

  @Test
  public void onlyAnUnsupportedLuceneIsRefusedAndBothVersionsAreNamed() throws ParseException {
    for (String supported : List.of("10.3.0", "10.4.0", "10.5.0", "10.6.9")) {
      LuceneCompat.checkVersion(Version.parse(supported));
    }
    for (String name : List.of("9.4.0", "10.2.2", "10.7.0", "11.0.0", "11.3.0")) {
      Version other = Version.parse(name);
      assertEquals(
          "this lucene-catapult needs Lucene 10.3 to 10.6, but is running on Lucene " + name,
          assertThrows(IllegalStateException.class, () -> LuceneCompat.checkVersion(other))
              .getMessage());
    }
  }

  @Test
  public void onlyAnUnknownEncodingIsRefusedAndItIsNamed() {
    for (VectorEncoding known : VectorEncoding.values()) {
      LuceneCompat.checkEncoding("v", known);
    }
    assertEquals(
        "field \"v\" is encoded as FLOAT16, but lucene-catapult supports only FLOAT32 and BYTE",
        assertThrows(
                IllegalArgumentException.class,
                () -> LuceneCompat.checkEncoding("v", LaterEncoding.FLOAT16))
            .getMessage());
  }
}
