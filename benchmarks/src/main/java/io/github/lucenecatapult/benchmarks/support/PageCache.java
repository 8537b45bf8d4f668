package io.github.lucenecatapult.benchmarks.support;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.nio.file.Path;

/** Drops one file from Linux's page cache. Pages that a process has mapped and touched stay. */
public final class PageCache {
  private static final int READ_ONLY = 0;
  private static final int DONT_NEED = 4;

  private PageCache() {}

  public static boolean canEvict() {
    return System.getProperty("os.name").equals("Linux");
  }

  public static void evict(Path file) throws IOException {
    int status;
    try (Arena arena = Arena.ofConfined()) {
      int descriptor =
          (int)
              function("open", ValueLayout.ADDRESS, ValueLayout.JAVA_INT)
                  .invokeExact(arena.allocateFrom(file.toString()), READ_ONLY);
      MethodHandle advise =
          function(
              "posix_fadvise",
              ValueLayout.JAVA_INT,
              ValueLayout.JAVA_LONG,
              ValueLayout.JAVA_LONG,
              ValueLayout.JAVA_INT);
      status = (int) advise.invokeExact(descriptor, 0L, 0L, DONT_NEED);
      status |= (int) function("close", ValueLayout.JAVA_INT).invokeExact(descriptor);
    } catch (Throwable e) {
      throw new IOException("cannot evict " + file, e);
    }
    if (status != 0) {
      throw new IOException("the system refused to evict " + file);
    }
  }

  @SuppressWarnings("restricted") // Java has no call for this.
  private static MethodHandle function(String name, ValueLayout... arguments) {
    Linker linker = Linker.nativeLinker();
    return linker.downcallHandle(
        linker.defaultLookup().findOrThrow(name),
        FunctionDescriptor.of(ValueLayout.JAVA_INT, arguments));
  }
}
