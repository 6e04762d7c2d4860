import com.hazelcast.internal.serialization.Data;
import com.hazelcast.internal.serialization.InternalSerializationService;
import com.hazelcast.internal.serialization.impl.HeapData;
import com.hazelcast.nio.serialization.genericrecord.GenericRecord;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Times Hazelcast's serializer for the benchmark. Each argument is a file with a message of type
 * -56, which gives the tasks {@code FILE:write} and {@code FILE:read}.
 */
public final class Bench {
    private static final long WARM_UP_NANOS = 1_000_000_000L;

    /** Takes every result, so that no work can be left out. */
    static Object sink;

    private Bench() {}

    public static void main(String[] files) throws IOException {
        InternalSerializationService service = Services.standalone(DataSets.config());
        Map<String, Supplier<Object>> tasks = new HashMap<>();
        for (String file : files) {
            Path path = Path.of(file);
            Object value = service.toObject(new HeapData(Files.readAllBytes(path)));
            if (value instanceof DataSets.GameSave save) {
                giveVariantsClasses(save);
            }
            Data data = service.toData(value);
            tasks.put(path.getFileName() + ":write", () -> service.toData(value));
            tasks.put(path.getFileName() + ":read", () -> service.toObject(data));
        }
        // Twice, because a later task can undo what was compiled for an earlier one.
        for (int pass = 0; pass < 2; pass++) {
            for (Supplier<Object> task : tasks.values()) {
                for (long spent = 0; spent < WARM_UP_NANOS; ) {
                    spent += time(task, 10);
                }
            }
        }

        System.out.println("ready");
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = in.readLine(); line != null; line = in.readLine()) {
            int space = line.lastIndexOf(' ');
            Supplier<Object> task = tasks.get(line.substring(0, space));
            System.out.println(time(task, Long.parseLong(line.substring(space + 1))));
        }
    }

    private static long time(Supplier<Object> task, long rounds) {
        long start = System.nanoTime();
        for (long round = 0; round < rounds; round++) {
            sink = task.get();
        }
        return System.nanoTime() - start;
    }

    /** The data of variants arrives as generic records, which would be slower than classes. */
    private static void giveVariantsClasses(DataSets.GameSave save) {
        for (DataSets.Player player : save.players()) {
            DataSets.Event[] history = player.history();
            for (int i = 0; i < history.length; i++) {
                GenericRecord data = (GenericRecord) history[i].value();
                history[i] = new DataSets.Event(history[i].variant(), switch (history[i].variant()) {
                    case "Scored" -> new DataSets.Scored(data.getInt64("value"));
                    case "Moved" -> new DataSets.Moved(data.getInt16("dx"), data.getInt16("dy"));
                    case "Traded" -> new DataSets.Traded(
                            data.getInt64("with"), data.getInt64("price"), data.getBoolean("accepted"));
                    default -> null;
                });
            }
        }
    }
}
