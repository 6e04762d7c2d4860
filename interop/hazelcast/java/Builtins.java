import com.acme.Line;
import com.acme.Pet;
import com.acme.Ticket;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastJsonValue;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.internal.serialization.SerializationService;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.DataSerializable;
import com.hazelcast.nio.serialization.IdentifiedDataSerializable;
import com.hazelcast.spi.impl.SerializationServiceSupport;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.AbstractMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.DelayQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.PriorityBlockingQueue;
import java.util.concurrent.SynchronousQueue;

/** A value of each type that Hazelcast serializes by itself, under the name that Rust has for it. */
final class Builtins {
    private static final Map<String, Object> VALUES = new LinkedHashMap<>();

    static {
        UUID id = UUID.fromString("123e4567-e89b-12d3-a456-426614174000");
        Line tea = new Line("tea", 2);
        VALUES.put("Boolean", true);
        VALUES.put("Byte", (byte) -2);
        VALUES.put("Character", '€');
        VALUES.put("Short", (short) -300);
        VALUES.put("Integer", 42);
        VALUES.put("Long", 42L);
        VALUES.put("Float", 1.5f);
        VALUES.put("Double", -0.1);
        VALUES.put("String", "kéy 🦀");
        VALUES.put("empty String", "");
        VALUES.put("UUID", id);
        VALUES.put("BigInteger", BigInteger.TWO.pow(100).negate());
        VALUES.put("BigDecimal", new BigDecimal("-19.90"));
        VALUES.put("Date", new Date(-1_234_567));
        VALUES.put("LocalDate", LocalDate.of(2024, 2, 29));
        VALUES.put("LocalTime", LocalTime.parse("23:59:58.000000007"));
        VALUES.put("LocalDateTime", LocalDateTime.parse("2024-02-29T12:30:01"));
        VALUES.put("OffsetDateTime", OffsetDateTime.parse("2024-02-29T12:30:01-03:30"));
        VALUES.put("HazelcastJsonValue", new HazelcastJsonValue("{\"a\":1}"));

        VALUES.put("byte[]", new byte[] {1, 2, -1});
        VALUES.put("empty byte[]", new byte[0]);
        VALUES.put("boolean[]", new boolean[] {true, false, true});
        VALUES.put("char[]", new char[] {'a', '€'});
        VALUES.put("short[]", new short[] {1, -300});
        VALUES.put("int[]", new int[] {1, -70_000});
        VALUES.put("empty int[]", new int[0]);
        VALUES.put("long[]", new long[] {1, Long.MIN_VALUE});
        VALUES.put("float[]", new float[] {1.5f, -2});
        VALUES.put("double[]", new double[] {0.1, -2});
        VALUES.put("String[]", new String[] {"a", null, ""});
        VALUES.put("Object[]", new Object[] {tea});

        VALUES.put("ArrayList", list("a", "b"));
        VALUES.put("empty ArrayList", list());
        VALUES.put("ArrayList with null", list(1, null));
        VALUES.put("ArrayList of UUID", list(id));
        VALUES.put("ArrayList of records", list(tea, null, new Line("rye", 1)));
        VALUES.put("ArrayList of an interface", list(new Pet.Cat("Tom", true), new Pet.Dog("Rex", 3)));
        VALUES.put("ArrayList of anything", list("a", 1L, 0.5, true, null, list(), map("k", 2L)));
        VALUES.put("HashSet", new HashSet<>(List.of(1, 2)));
        VALUES.put("HashMap", map("a", 1));
        VALUES.put("HashMap of lists", map(7L, list(tea)));
        VALUES.put("HashMap by records", map(tea, new HashSet<>(List.of("x"))));
        VALUES.put("PartitionAware", new Ticket("cust1", 4));

        List<Integer> numbers = List.of(1, 2);
        VALUES.put("LinkedList", new LinkedList<>(numbers));
        VALUES.put("CopyOnWriteArrayList", new CopyOnWriteArrayList<>(numbers));
        VALUES.put("ArrayDeque", new ArrayDeque<>(numbers));
        VALUES.put("LinkedBlockingQueue", new LinkedBlockingQueue<>(numbers));
        VALUES.put("ArrayBlockingQueue", new ArrayBlockingQueue<>(2, false, numbers));
        VALUES.put("PriorityQueue", new PriorityQueue<>(numbers));
        VALUES.put("PriorityBlockingQueue", new PriorityBlockingQueue<>(numbers));
        VALUES.put("LinkedTransferQueue", new LinkedTransferQueue<>(numbers));
        VALUES.put("DelayQueue", new DelayQueue<>());
        VALUES.put("SynchronousQueue", new SynchronousQueue<>());
        VALUES.put("TreeSet", new TreeSet<>(numbers));
        VALUES.put("LinkedHashSet", new LinkedHashSet<>(numbers));
        VALUES.put("CopyOnWriteArraySet", new CopyOnWriteArraySet<>(numbers));
        VALUES.put("ConcurrentSkipListSet", new ConcurrentSkipListSet<>(numbers));
        Map<String, Integer> counts = Map.of("a", 1);
        VALUES.put("LinkedHashMap", new LinkedHashMap<>(counts));
        VALUES.put("TreeMap", new TreeMap<>(counts));
        VALUES.put("ConcurrentHashMap", new ConcurrentHashMap<>(counts));
        VALUES.put("ConcurrentSkipListMap", new ConcurrentSkipListMap<>(counts));
        VALUES.put("SimpleEntry", new AbstractMap.SimpleEntry<>("a", 1));
        VALUES.put("SimpleImmutableEntry", new AbstractMap.SimpleImmutableEntry<>("a", 1));
        VALUES.put("Optional", Optional.of(tea));
        VALUES.put("empty Optional", Optional.empty());
        VALUES.put("Class", String.class);
        VALUES.put("ByteBuffer", ByteBuffer.wrap(new byte[] {1, 2, -1}));

        VALUES.put("Serializable", Instant.EPOCH);
        VALUES.put("enum", DayOfWeek.MONDAY);
        VALUES.put("List.of", List.of(1));
        VALUES.put("ArrayList of Serializable", list("a", Instant.EPOCH));
        VALUES.put("DataSerializable", new Plain());
        VALUES.put("IdentifiedDataSerializable", new Identified());
        VALUES.put("Portable", new Ported());
    }

    private Builtins() {}

    /** Takes {@code ["builtins", byte order, command, name]}. */
    static JsonValue answer(JsonArray request, HazelcastInstance member) {
        String name = request.get(3).asString();
        Object value = VALUES.get(name);
        return switch (request.get(2).asString()) {
            case "vectors" -> vectors(request.get(1), member);
            case "put" -> {
                member.getMap("values-from-java").set(name, value);
                member.getMap("keys-from-java").set(value, name);
                yield Json.NULL;
            }
            case "get" -> {
                Object found = member.getMap("values-from-rust").get(name);
                boolean isSame = Objects.deepEquals(found, value) && found.getClass() == value.getClass();
                yield Json.array().add(isSame).add((String) member.getMap("keys-from-rust").get(value));
            }
            default -> throw new IllegalArgumentException("unknown command in " + request);
        };
    }

    private static JsonValue vectors(JsonValue order, HazelcastInstance member) {
        SerializationService service = ((SerializationServiceSupport) member).getSerializationService();
        JsonArray vectors = Json.array();
        VALUES.forEach((name, value) -> vectors.add(Json.object()
                .add("name", name)
                .add("byte_order", order)
                .add("hex", HexFormat.of().formatHex(service.toData(value).toByteArray()))
                .add("partition", member.getPartitionService().getPartition(value).getPartitionId())));
        return vectors;
    }

    private static List<Object> list(Object... items) {
        return new ArrayList<>(Arrays.asList(items));
    }

    private static Map<Object, Object> map(Object key, Object value) {
        return new HashMap<>(Map.of(key, value));
    }

    private static class Plain implements DataSerializable {
        @Override
        public void writeData(ObjectDataOutput out) {}

        @Override
        public void readData(ObjectDataInput in) {}
    }

    private static final class Identified extends Plain implements IdentifiedDataSerializable {
        @Override
        public int getFactoryId() {
            return 1000;
        }

        @Override
        public int getClassId() {
            return 7;
        }
    }

    @SuppressWarnings({"deprecation", "removal"})
    private static final class Ported implements com.hazelcast.nio.serialization.Portable {
        @Override
        public int getFactoryId() {
            return 2000;
        }

        @Override
        public int getClassId() {
            return 8;
        }

        @Override
        public void writePortable(com.hazelcast.nio.serialization.PortableWriter writer) {}

        @Override
        public void readPortable(com.hazelcast.nio.serialization.PortableReader reader) {}
    }
}
