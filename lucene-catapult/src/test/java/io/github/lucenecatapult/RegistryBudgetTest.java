package io.github.lucenecatapult;

import static io.github.lucenecatapult.Figures.assertAtLeast;
import static io.github.lucenecatapult.Figures.assertAtMost;
import static io.github.lucenecatapult.TestIndex.LEARNING;
import static io.github.lucenecatapult.TestIndex.OFF;
import static org.apache.lucene.index.VectorSimilarityFunction.EUCLIDEAN;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import io.github.lucenecatapult.codec.WriteSettings;
import io.github.lucenecatapult.graph.GraphShape;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.lucene.codecs.KnnVectorsFormat;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.SegmentInfos;
import org.apache.lucene.search.AcceptDocs;
import org.apache.lucene.search.KnnCollector;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.TopKnnCollector;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.store.IndexOutput;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.StringHelper;
import org.junit.After;
import org.junit.Test;

/** The registry's one memory budget. */
public class RegistryBudgetTest {
  private static final long MIB = 1 << 20;

  private final CatapultRegistry registry = CatapultRegistry.shared();
  private final long original = registry.budgetBytes();
  private final Topics topics = new Topics(26);

  @After
  public void restoreBudget() {
    registry.setBudgetBytes(original);
  }

  @Test
  public void fiveHundredSegmentsOfTwentyFieldsStayWithinOneMebibyte() throws IOException {
    // The smallest segment that learns.
    KnnVectorsFormat format =
        new CatapultVectorsFormat(new WriteSettings(new GraphShape(4, 8, 1), Map.of(), 1, 1));
    Random random = new Random(27);
    try (TestIndex index = new TestIndex(EUCLIDEAN, TestIndex.config(TestIndex.codec(format)))) {
      for (int doc = 0; doc < 512; doc++) {
        Document document = index.document(null);
        for (int field = 0; field < 20; field++) {
          document.add(new KnnFloatVectorField("f" + field, Topics.gaussian(random, 2, 1)));
        }
        index.writer.addDocument(document);
      }
      index.writer.commit();
      List<DirectoryReader> copies = new ArrayList<>();
      try {
        for (int segment = 0; segment < 500; segment++) {
          copies.add(DirectoryReader.open(copyWithNewId(index)));
        }
        registry.setBudgetBytes(MIB);
        for (int round = 0; round < 2; round++) {
          for (DirectoryReader copy : copies) {
            for (int field = 0; field < 20; field++) {
              KnnCollector collector =
                  new TopKnnCollector(
                      5,
                      Integer.MAX_VALUE,
                      field % 4 == round
                          ? LEARNING.withMode(CatapultMode.BEST_HIT).withBeamWidth(8)
                          : LEARNING.withBeamWidth(8));
              copy.leaves()
                  .getFirst()
                  .reader()
                  .searchNearestVectors(
                      "f" + field,
                      Topics.gaussian(random, 2, 1),
                      collector,
                      AcceptDocs.fromLiveDocs(null, 512));
              assertTrue(registry.ramBytesUsed() <= MIB);
            }
          }
        }
        assertEquals(20, registry.stats().size());
        assertTrue(registry.stats().values().stream().allMatch(field -> field.evictions() > 0));
        assertHeapAgrees();
      } finally {
        IOUtils.close(copies);
      }
    }
  }

  /** Copying a segment under another id, by which the registry knows it, beats building it. */
  private static Directory copyWithNewId(TestIndex index) throws IOException {
    byte[] id = SegmentInfos.readLatestCommit(index.directory).info(0).info.getId();
    String from = new String(id, StandardCharsets.ISO_8859_1);
    String to = new String(StringHelper.randomId(), StandardCharsets.ISO_8859_1);
    Directory copy = new ByteBuffersDirectory();
    for (String name : SegmentInfos.readLatestCommit(index.directory).files(true)) {
      String content = Files.readString(index.path.resolve(name), StandardCharsets.ISO_8859_1);
      byte[] bytes = content.replace(from, to).getBytes(StandardCharsets.ISO_8859_1);
      try (IndexOutput out = copy.createOutput(name, IOContext.DEFAULT)) {
        out.writeBytes(Damage.withChecksum(bytes), bytes.length);
      }
    }
    return copy;
  }

  @Test
  public void oneBusySegmentStaysWithinTheBudget() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(600));
      registry.setBudgetBytes(MIB);
      index.warm(Topics.many(6000, topics.paraphrases(300)), LEARNING.withBeamWidth(10));
      assertTrue(TestIndex.stats().evictions() > 0);
      assertHeapAgrees();
    }
  }

  /** Measures the heap that the entries hold, as what the collector frees once they are cleared. */
  private void assertHeapAgrees() {
    long reported = registry.ramBytesUsed();
    assertAtMost("ramBytesUsed over the budget", 1, reported / (double) MIB);
    assertAtLeast("ramBytesUsed over the budget", 0.7, reported / (double) MIB);
    long full = liveHeap();
    registry.clear();
    double ratio = (full - liveHeap()) / (double) (reported - registry.ramBytesUsed());
    assertAtLeast("measured heap over ramBytesUsed", 0.75, ratio);
    assertAtMost("measured heap over ramBytesUsed", 1.25, ratio);
  }

  /** The total of a class histogram, which counts live objects whatever the collector. */
  private static long liveHeap() {
    try {
      Object histogram =
          ManagementFactory.getPlatformMBeanServer()
              .invoke(
                  new ObjectName("com.sun.management:type=DiagnosticCommand"),
                  "gcClassHistogram",
                  new Object[] {null},
                  new String[] {String[].class.getName()});
      long bytes = 0;
      Matcher row =
          Pattern.compile("(?m)^ *\\d+: +\\d+ +(\\d+) +(\\S+)").matcher(histogram.toString());
      while (row.find()) {
        bytes += row.group(2).contains("Filler") ? 0 : Long.parseLong(row.group(1));
      }
      return bytes;
    } catch (JMException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  public void theBudgetGoesToTheFieldInUse() throws IOException {
    try (TestIndex index = new TestIndex()) {
      for (float[] vector : topics.take(600)) {
        index.add(vector, new KnnFloatVectorField("idle", vector));
      }
      index.refresh();
      registry.setBudgetBytes(MIB / 8);
      for (float[] target : topics.take(600)) {
        index.hits(new KnnFloatVectorQuery("idle", target, 10), 10);
      }
      assertAtLeast(
          "a lone field's share of the budget",
          0.6,
          registry.stats().get("idle").bytes() * 8.0 / MIB);
      index.warm(Topics.many(2000, topics.paraphrases(50)), LEARNING);
      assertAtMost(
          "an idle field's bytes over a busy one's",
          0.2,
          registry.stats().get("idle").bytes() / (double) TestIndex.stats().bytes());
    }
  }

  @Test
  public void aBudgetOfZeroEvictsAllAndSearchGoesOn() throws IOException {
    try (TestIndex index = new TestIndex()) {
      index.addSegment(topics.take(600));
      float[][] queries = topics.take(20);
      index.warm(queries, LEARNING);
      registry.setBudgetBytes(0);
      assertEquals(20, TestIndex.stats().evictions());
      assertEquals(index.run(queries, OFF), index.run(queries, LEARNING));
      assertEquals(0, TestIndex.entries());
    }
  }
}
