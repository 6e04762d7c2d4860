import com.orientechnologies.orient.core.record.impl.ODocument;
import com.orientechnologies.orient.core.serialization.serializer.record.ORecordSerializer;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.IntSupplier;

/**
 * Times OrientDB's serializers on the records in the files given, each named {@code NAME.LAYOUT}.
 * Once warm, it answers each line {@code read/FILE ROUNDS} or {@code write/FILE ROUNDS} with nanoseconds.
 */
public final class Bench {
  private static final long WARM_UP_NANOS = 300_000_000;
  private static final int WARM_UP_PASSES = 3;

  /** Keeps the compiler from dropping the work. */
  private static volatile int sink;

  private Bench() {}

  public static void main(String[] files) throws IOException {
    Map<String, IntSupplier> tasks = new LinkedHashMap<>();
    for (String file : files) {
      String name = Path.of(file).getFileName().toString();
      ORecordSerializer layout = Layouts.named(name.substring(name.lastIndexOf('.') + 1));
      byte[] bytes = Files.readAllBytes(Path.of(file));
      ODocument document = Layouts.read(layout, bytes);
      if (layout.toStream(document).length != bytes.length) {
        throw new IllegalStateException(name + " is not the same record in Java");
      }
      tasks.put("write/" + name, () -> layout.toStream(document).length);
      tasks.put("read/" + name, () -> Layouts.read(layout, bytes).fields());
    }
    for (int pass = 0; pass < WARM_UP_PASSES; pass++) {
      for (IntSupplier task : tasks.values()) {
        long spent = 0;
        while (spent < WARM_UP_NANOS) {
          spent += time(task, 1);
        }
      }
    }
    System.out.println("ready");
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line = requests.readLine(); line != null; line = requests.readLine()) {
      String[] words = line.split(" ");
      System.out.println(time(tasks.get(words[0]), Long.parseLong(words[1])));
    }
  }

  private static long time(IntSupplier task, long rounds) {
    int total = 0;
    long start = System.nanoTime();
    for (long round = 0; round < rounds; round++) {
      total += task.getAsInt();
    }
    long spent = System.nanoTime() - start;
    sink = total;
    return spent;
  }
}
