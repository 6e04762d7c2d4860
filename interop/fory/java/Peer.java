package interop;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import interop.Model.Method;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import org.apache.fory.Fory;
import org.apache.fory.logging.LoggerFactory;
import org.apache.fory.serializer.UnionSerializer;

/** Answers the requests that src/peer.rs describes, with Fory for Java. */
public final class Peer {
  private Peer() {}

  private static final int FIRST_ID = 100;
  private static final Map<JsonObject, Fory> INSTANCES = new HashMap<>();

  public static void main(String[] arguments) {
    LoggerFactory.disableLogging();
    PrintStream replies = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .forEach(line -> replies.println(reply(JsonParser.parseString(line).getAsJsonObject())));
  }

  private static JsonObject reply(JsonObject request) {
    JsonObject reply = new JsonObject();
    try {
      reply.addProperty("Ok", answer(request));
    } catch (RuntimeException error) {
      reply.addProperty("Err", error + (error.getCause() == null ? "" : ": " + error.getCause()));
    }
    return reply;
  }

  private static String answer(JsonObject request) {
    Fory fory = INSTANCES.computeIfAbsent(request.getAsJsonObject("mode"), Peer::instance);
    Object value = Values.build(request.get("root").getAsString(), request.get("value"));
    if (request.get("hex").isJsonNull()) {
      return HexFormat.of().formatHex(fory.serialize(value));
    }
    byte[] bytes = HexFormat.of().parseHex(request.get("hex").getAsString());
    Object read = Values.comparable(fory.deserialize(bytes));
    if (!Values.comparable(value).equals(read)) {
      throw new IllegalStateException("read " + read);
    }
    return "";
  }

  private static Fory instance(JsonObject mode) {
    Fory fory =
        Fory.builder()
            .withXlang(true)
            .withCompatible(mode.get("compatible").getAsBoolean())
            .withRefTracking(mode.get("track_references").getAsBoolean())
            .build();
    boolean byName = mode.get("by_name").getAsBoolean();
    for (Class<?> type : Model.REGISTERED) {
      int id = FIRST_ID + Model.REGISTERED.indexOf(type);
      String name = type.getSimpleName();
      if (type == Method.class) {
        UnionSerializer serializer = new UnionSerializer(fory.getTypeResolver(), Method.class);
        if (byName) {
          fory.registerUnion(type, "interop", name, serializer);
        } else {
          fory.registerUnion(type, id, serializer);
        }
      } else if (byName) {
        fory.register(type, "interop", name);
      } else {
        fory.register(type, id);
      }
    }
    return fory;
  }
}
