package interop;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.fory.Fory;
import org.apache.fory.logging.LoggerFactory;
import org.apache.fory.memory.MemoryBuffer;
import org.apache.fory.serializer.UnionSerializer;
import zoo.*;

/** Answers the requests that ordinary/src/graphs.rs describes, about the classes in zoo/. */
public final class Graphs {
  private Graphs() {}

  /** Ids count from 1 in this order. */
  private static final List<Class<?>> CLASSES =
      List.of(
          Dog.class,
          Cat.class,
          Animal.class,
          Bird.class,
          Home.class,
          Aviary.class,
          Keeper.class,
          Pen.class,
          Park.class,
          Log.class,
          Gate.class,
          Ticket.class,
          Scan.class,
          Gate.Action.class);

  private static final Map<String, Supplier<Object>> SAMPLES =
      Map.of(
          "pet", () -> new Cat("tom"),
          "home", Graphs::home,
          "aviary", () -> new Aviary(bird(), list(animal(new Animal()), bird())),
          "park", Graphs::park,
          "log", () -> new Log(new Event(0, new Event.Click(1, 2)), new Event(1, list(3, "up"))),
          "ticket", Graphs::ticket,
          "scan", Graphs::scan);

  private static final int SHORTEST_BUFFER = 3;
  private static final Map<String, Fory> INSTANCES = new HashMap<>();

  @SafeVarargs
  private static <T> List<T> list(T... items) {
    List<T> list = new ArrayList<>();
    for (T item : items) {
      list.add(item);
    }
    return list;
  }

  private static Home home() {
    Map<String, Pet> rooms = new HashMap<>(Map.of("hall", new Dog("rex"), "loft", new Cat("tom")));
    return new Home(new Cat("tom"), list(new Dog("rex"), new Cat("tom")), rooms, "ding");
  }

  private static <T extends Animal> T animal(T animal) {
    animal.name = "pip";
    return animal;
  }

  private static Bird bird() {
    Bird bird = animal(new Bird());
    bird.wings = 2;
    return bird;
  }

  private static Keeper keeper(String name) {
    Keeper keeper = new Keeper();
    keeper.name = name;
    return keeper;
  }

  private static Pen pen(Keeper keeper, Keeper deputy) {
    Pen pen = new Pen();
    pen.keeper = keeper;
    pen.deputy = deputy;
    return pen;
  }

  private static Park park() {
    Keeper ann = keeper("ann");
    Keeper bob = keeper("bob");
    Park park = new Park();
    park.staff = list(ann, bob, keeper("ann"));
    park.rota = new HashMap<>(Map.of("mon", bob, "tue", ann));
    park.pens = list(pen(bob, ann), pen(bob, null));
    park.rules = list("no feeding");
    park.posted = park.rules;
    park.director = ann;
    return park;
  }

  private static Ticket ticket() {
    BigDecimal serial = new BigDecimal("340282366920938463463374607431768211455");
    Gate entry = new Gate(Gate.Action.ADMIT, "child");
    return new Ticket(serial, list(), entry, new Gate(Gate.Action.CLOSE, null));
  }

  private static Scan scan() {
    byte[] pixels = {4, 5, 6, 7};
    return new Scan(new byte[] {1, 2, 3}, pixels, new byte[] {8}, new float[] {1.5f, 2});
  }

  public static void main(String[] arguments) {
    LoggerFactory.disableLogging();
    new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
        .lines()
        .forEach(line -> System.out.println(reply(line.split(" ")).replace('\n', ' ')));
  }

  private static String reply(String[] request) {
    boolean hasBuffers = request[0].equals("scan");
    boolean tracking = Boolean.parseBoolean(request[1]);
    boolean compatible = Boolean.parseBoolean(request[2]);
    try {
      Fory fory =
          INSTANCES.computeIfAbsent(request[1] + request[2], key -> instance(tracking, compatible));
      Object sample = SAMPLES.get(request[0]).get();
      if (request.length == 3) {
        return write(fory, sample, hasBuffers).stream()
            .map(HexFormat.of()::formatHex)
            .collect(Collectors.joining(" "));
      }
      List<byte[]> parts = Arrays.stream(request).skip(3).map(HexFormat.of()::parseHex).toList();
      List<MemoryBuffer> buffers = parts.stream().skip(1).map(MemoryBuffer::fromByteArray).toList();
      Object read = fory.deserialize(parts.get(0), hasBuffers ? buffers : null);
      if (read instanceof Park park && park.rules != park.posted) {
        return "read two lists of rules";
      }
      String found = Ordinary.describe(read, tracking ? new IdentityHashMap<>() : null);
      String wanted = Ordinary.describe(sample, tracking ? new IdentityHashMap<>() : null);
      return found.equals(wanted) ? "equal" : "read " + found + " in place of " + wanted;
    } catch (RuntimeException error) {
      return error + (error.getCause() == null ? "" : ": " + error.getCause());
    }
  }

  /** Gives the message, and then its buffers. */
  private static List<byte[]> write(Fory fory, Object sample, boolean hasBuffers) {
    if (!hasBuffers) {
      return List.of(fory.serialize(sample));
    }
    List<byte[]> parts = new ArrayList<>();
    byte[] message =
        fory.serialize(
            sample,
            buffer -> {
              boolean isInBand = buffer.totalBytes() < SHORTEST_BUFFER;
              if (!isInBand) {
                parts.add(buffer.toBuffer().getBytes(0, buffer.totalBytes()));
              }
              return isInBand;
            });
    parts.add(0, message);
    return parts;
  }

  private static Fory instance(boolean tracking, boolean compatible) {
    Fory fory =
        Fory.builder().withXlang(true).withRefTracking(tracking).withCompatible(compatible).build();
    CLASSES.forEach(type -> fory.register(type, CLASSES.indexOf(type) + 1));
    fory.register(Event.Click.class, "", "Event_Click");
    fory.registerUnion(Event.class, 20, new UnionSerializer(fory.getTypeResolver(), Event.class));
    return fory;
  }
}
