package io.github.lucenecatapult.benchmarks.engine;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_BOOLEAN;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.github.lucenecatapult.benchmarks.data.Corpus;
import io.github.lucenecatapult.benchmarks.data.Request;
import io.github.lucenecatapult.benchmarks.support.BadInputException;
import io.github.lucenecatapult.benchmarks.support.Cache;
import io.github.lucenecatapult.benchmarks.support.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.lucene.index.VectorSimilarityFunction;
import org.apache.lucene.util.VectorUtil;

/**
 * A native index in this process's memory. A search is one direct call on the caller's thread, so
 * its time holds no pipe and no interpreter. Threads that search at once must use one width.
 */
@SuppressWarnings("restricted")
final class NativeEngine implements Engine, Closeable {
  private static final MethodHandle BUILD =
      call(ADDRESS, ADDRESS, JAVA_INT, JAVA_BOOLEAN, ADDRESS, JAVA_INT);
  private static final MethodHandle OPEN = call(ADDRESS, JAVA_INT, JAVA_BOOLEAN, ADDRESS);
  private static final MethodHandle SEARCH = call(ADDRESS, ADDRESS, JAVA_INT, JAVA_INT, ADDRESS);
  private static final MethodHandle CLOSE = call(ADDRESS);
  private static final String FILE = "index";

  /** Both libraries have their fastest kernels for a multiple of so many floats. */
  private static final int LANES = 16;

  private final EngineKind peer;
  private final NativeLibrary library;
  private final SymbolLookup functions;
  private final MemorySegment search;
  private final int dimensions;
  private final boolean euclidean;
  private final String id;
  final BuildCost cost;
  private final Arena lifetime = Arena.ofShared();
  private final MemorySegment index;

  private interface Call {
    /** Returns the address of an error's text, or null's. */
    Object run(Arena arena) throws Throwable;
  }

  /** Opens the index of this corpus, after building it if the cache lacks it. */
  NativeEngine(EngineKind peer, Path home, Cache cache, Corpus corpus) throws IOException {
    this.peer = peer;
    library = NativeLibrary.of(peer);
    functions = library.load(cache, home);
    search = functions.findOrThrow("peer_search");
    // Vectors are padded with zeros, which change no distance.
    dimensions = Math.ceilDiv(corpus.dimensions(), LANES) * LANES;
    euclidean = corpus.similarity() == VectorSimilarityFunction.EUCLIDEAN;
    String version = Cache.hash(List.of(library.version(home), recipe(corpus)));
    String name = "%s-%s-%s".formatted(peer, version, corpus.id());
    Built built = Built.cached(cache, name, folder -> build(folder.resolve(FILE), corpus));
    id = name + built.cost().seconds(); // Builds are parallel, so no two are alike.
    cost = built.cost();
    MemorySegment opened = lifetime.allocate(ADDRESS);
    String file = built.folder().resolve(FILE).toString();
    MemorySegment open = functions.findOrThrow("peer_open");
    checked(arena -> OPEN.invoke(open, arena.allocateFrom(file), dimensions, euclidean, opened));
    index = opened.get(ADDRESS, 0).reinterpret(lifetime, null);
  }

  private static MethodHandle call(MemoryLayout... arguments) {
    return Linker.nativeLinker().downcallHandle(FunctionDescriptor.of(ADDRESS, arguments));
  }

  /** What to build, in the words of the library's file in {@code native/}. */
  private String recipe(Corpus corpus) {
    return switch (peer) {
      case HNSWLIB -> "16,200";
      case HNSWLIB_M32 -> "32,200";
      case FAISS_HNSW -> "HNSW16";
      case FAISS_HNSW_M32 -> "HNSW32";
      // Four bits for two dimensions. Residuals, more bits and more lists were all no faster.
      default -> "IVF%d,PQ%dx4fs,RFlat".formatted((int) Math.sqrt(corpus.size()), dimensions / 2);
    };
  }

  private void build(Path file, Corpus corpus) {
    Progress.note("Indexing: " + peer.title());
    checked(
        arena -> {
          MemorySegment vectors = arena.allocate(JAVA_FLOAT, (long) corpus.size() * dimensions);
          for (int row = 0; row < corpus.size(); row++) {
            float[] vector = corpus.vectors()[row];
            if (corpus.similarity() == VectorSimilarityFunction.COSINE) {
              vector = VectorUtil.l2normalize(vector.clone()); // Inner products then rank alike.
            }
            long offset = (long) row * dimensions * Float.BYTES;
            MemorySegment.copy(vector, 0, vectors, JAVA_FLOAT, offset, vector.length);
          }
          return BUILD.invoke(
              functions.findOrThrow("peer_build"),
              arena.allocateFrom(file.toString()),
              arena.allocateFrom(recipe(corpus)),
              dimensions,
              euclidean,
              vectors,
              corpus.size());
        });
  }

  private void checked(Call call) {
    MemorySegment error;
    try (Arena arena = Arena.ofConfined()) {
      error = (MemorySegment) call.run(arena);
    } catch (Throwable e) {
      throw new IllegalStateException("a call to " + peer.title() + " failed", e);
    }
    if (error.address() != 0) {
      throw library.unusable(error.reinterpret(Integer.MAX_VALUE).getString(0));
    }
  }

  @Override
  public String name() {
    return peer.title();
  }

  @Override
  public int[] search(Request request, int k, int width) {
    if (request.filter() != null
        || request.moment() != null
        || request.form() != Request.Form.BARE) {
      throw new BadInputException(
          peer.title() + " is measured only on plain queries: no filter, parents or live index");
    }
    int[] rows = new int[k];
    checked(
        arena -> {
          MemorySegment query = arena.allocate(JAVA_FLOAT, dimensions);
          MemorySegment.copy(request.vector(), 0, query, JAVA_FLOAT, 0, request.vector().length);
          MemorySegment hits = arena.allocate(JAVA_LONG, k);
          MemorySegment error =
              (MemorySegment) SEARCH.invokeExact(search, index, query, k, Math.max(k, width), hits);
          Arrays.setAll(rows, rank -> (int) hits.getAtIndex(JAVA_LONG, rank));
          return error;
        });
    return rows[k - 1] >= 0 ? rows : Arrays.stream(rows).filter(row -> row >= 0).toArray();
  }

  @Override
  public Optional<String> stableId() {
    return Optional.of(id);
  }

  @Override
  public void close() {
    checked(_ -> CLOSE.invoke(functions.findOrThrow("peer_close"), index));
    lifetime.close();
  }
}
