import com.acme.Badge;
import com.acme.Employee;
import com.acme.Sample;
import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.NetworkConfig;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.internal.json.Json;
import com.hazelcast.internal.json.JsonArray;
import com.hazelcast.internal.json.JsonValue;
import com.hazelcast.internal.nio.BufferObjectDataOutput;
import com.hazelcast.internal.serialization.Data;
import com.hazelcast.internal.serialization.InternalSerializationService;
import com.hazelcast.internal.serialization.impl.HeapData;
import com.hazelcast.map.IMap;
import com.hazelcast.query.Predicates;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Answers each line of JSON, {@code [command, arguments...]}, with one, until its input ends. */
public final class Peer {
    private static final HexFormat HEX = HexFormat.of();

    private final InternalSerializationService bigEndian = service(ByteOrder.BIG_ENDIAN);
    private final InternalSerializationService littleEndian = service(ByteOrder.LITTLE_ENDIAN);
    private HazelcastInstance member;

    private Peer() {}

    public static void main(String[] arguments) throws IOException, ReflectiveOperationException {
        System.setProperty("hazelcast.logging.type", "none");
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        PrintStream out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        Peer peer = new Peer();
        try {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                out.println(peer.answer(Json.parse(line).asArray()));
            }
        } finally {
            if (peer.member != null) {
                peer.member.getLifecycleService().terminate();
            }
        }
    }

    private JsonValue answer(JsonArray request) throws ReflectiveOperationException {
        JsonValue first = request.get(1);
        return switch (request.get(0).asString()) {
            case "sample" -> forms(first, FromJson.value(request.get(2), Sample.class));
            case "generic" ->
                    forms(first, FromJson.genericRecord(request.get(2).asString(), request.get(3)));
            case "rewrite" -> {
                Data data = new HeapData(HEX.parseHex(request.get(2).asString()));
                yield forms(first, service(first).toObject(data));
            }
            case "schema" -> Json.value(schemaBytes(first, request.get(2)));
            case "builtins" -> Builtins.answer(request, member);
            case "ordinary" -> Ordinary.answer(request, service(first), member);
            case "start" -> Json.value(start(first));
            case "put" -> {
                map(first).set(key(request), FromJson.value(request.get(3), Employee.class));
                yield Json.NULL;
            }
            case "get" -> Json.value(String.valueOf(map(first).get(key(request))));
            case "query" -> {
                String condition = request.get(2).asString();
                yield Json.value(map(first).keySet(Predicates.sql(condition)).toString());
            }
            default -> throw new IllegalArgumentException("unknown command in " + request);
        };
    }

    /** The value as type -55 and as type -56, and the first one's partition hash. */
    private JsonValue forms(JsonValue order, Object value) {
        Data plain = service(order).toData(value);
        Data withSchemas = service(order).toDataWithSchema(value);
        return Json.array()
                .add(HEX.formatHex(plain.toByteArray()))
                .add(HEX.formatHex(withSchemas.toByteArray()))
                .add(plain.getPartitionHash());
    }

    /** The bytes that the schema of an employee writes of itself. */
    private String schemaBytes(JsonValue order, JsonValue employee) throws ReflectiveOperationException {
        try (BufferObjectDataOutput out = service(order).createObjectDataOutput()) {
            Object value = FromJson.value(employee, Employee.class);
            service(order).extractSchemaFromObject(value).writeData(out);
            return HEX.formatHex(out.toByteArray());
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    /** Starts a member that looks for no other, in place of the last, and gives its port. */
    private int start(JsonValue order) {
        if (member != null) {
            member.getLifecycleService().terminate();
        }
        Config config = new Config()
                .setProperty("hazelcast.phone.home.enabled", "false")
                .setProperty("hazelcast.socket.bind.any", "false")
                .setProperty("hazelcast.local.localAddress", "127.0.0.1");
        config.getSerializationConfig().setByteOrder(service(order).getByteOrder());
        NetworkConfig network = config.getNetworkConfig().setPort(0).setPortAutoIncrement(false);
        network.getInterfaces().setEnabled(true).addInterface("127.0.0.1");
        JoinConfig join = network.getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig().setEnabled(false);
        member = Hazelcast.newHazelcastInstance(config);
        return member.getCluster().getLocalMember().getAddress().getPort();
    }

    private IMap<Object, Object> map(JsonValue name) {
        return member.getMap(name.asString());
    }

    private static Object key(JsonArray request) throws ReflectiveOperationException {
        JsonValue key = request.get(2);
        return key.isString() ? key.asString() : FromJson.value(key, Badge.class);
    }

    private InternalSerializationService service(JsonValue order) {
        return order.asString().equals("little") ? littleEndian : bigEndian;
    }

    private static InternalSerializationService service(ByteOrder order) {
        return Services.standalone(new SerializationConfig().setByteOrder(order));
    }
}
