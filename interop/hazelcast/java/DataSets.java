import com.hazelcast.config.SerializationConfig;
import com.hazelcast.nio.serialization.compact.CompactReader;
import com.hazelcast.nio.serialization.compact.CompactSerializer;
import com.hazelcast.nio.serialization.compact.CompactWriter;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * The benchmark's types, with the fields and kinds that their Rust twins are stored with. Each has
 * an explicit serializer, which is Hazelcast's fastest way.
 */
final class DataSets {
    private DataSets() {}

    record Logs(LogLine[] lines) {}

    record LogLine(long time, long client, int port, String user, String method, String path,
            String agent, int status, long size, long micros) {}

    record Mesh(Triangle[] triangles) {}

    record Triangle(Vector a, Vector b, Vector c, Vector normal) {}

    record Vector(float x, float y, float z) {}

    record GameSave(long seed, Player[] players) {}

    record Player(String name, String characterClass, int level, float health, boolean online,
            Vector position, Vector home, String guild, Item[] inventory, Event[] history) {}

    record Item(long id, short slot, int count, Integer durability, String label) {}

    record Event(String variant, Object value) {}

    record Scored(long value) {}

    record Moved(short dx, short dy) {}

    record Traded(long with, long price, boolean accepted) {}

    record Blobs(Blob[] blobs) {}

    record Blob(long id, byte[] bytes, float[] embedding) {}

    record Integers(IntegerList[] lists) {}

    record IntegerList(long[] ids, long[] deltas) {}

    record Order(long id, String symbol, double price, long quantity, boolean buy, Long expires) {}

    private record Explicit<T>(
            Class<T> getCompactClass, Function<CompactReader, T> reader, BiConsumer<CompactWriter, T> writer)
            implements CompactSerializer<T> {
        @Override
        public String getTypeName() {
            return getCompactClass.getSimpleName();
        }

        @Override
        public T read(CompactReader from) {
            return reader.apply(from);
        }

        @Override
        public void write(CompactWriter to, T value) {
            writer.accept(to, value);
        }
    }

    static SerializationConfig config() {
        SerializationConfig config = new SerializationConfig();
        config.getCompactSerializationConfig().setSerializers(
                new Explicit<>(Logs.class,
                        r -> new Logs(r.readArrayOfCompact("lines", LogLine.class)),
                        (w, v) -> w.writeArrayOfCompact("lines", v.lines)),
                new Explicit<>(LogLine.class,
                        r -> new LogLine(r.readInt64("time"), r.readInt64("client"), r.readInt32("port"),
                                r.readString("user"), r.readString("method"), r.readString("path"),
                                r.readString("agent"), r.readInt32("status"), r.readInt64("size"),
                                r.readInt64("micros")),
                        (w, v) -> {
                            w.writeInt64("time", v.time);
                            w.writeInt64("client", v.client);
                            w.writeInt32("port", v.port);
                            w.writeString("user", v.user);
                            w.writeString("method", v.method);
                            w.writeString("path", v.path);
                            w.writeString("agent", v.agent);
                            w.writeInt32("status", v.status);
                            w.writeInt64("size", v.size);
                            w.writeInt64("micros", v.micros);
                        }),
                new Explicit<>(Mesh.class,
                        r -> new Mesh(r.readArrayOfCompact("triangles", Triangle.class)),
                        (w, v) -> w.writeArrayOfCompact("triangles", v.triangles)),
                new Explicit<>(Triangle.class,
                        r -> new Triangle(r.readCompact("a"), r.readCompact("b"), r.readCompact("c"),
                                r.readCompact("normal")),
                        (w, v) -> {
                            w.writeCompact("a", v.a);
                            w.writeCompact("b", v.b);
                            w.writeCompact("c", v.c);
                            w.writeCompact("normal", v.normal);
                        }),
                new Explicit<>(Vector.class,
                        r -> new Vector(r.readFloat32("x"), r.readFloat32("y"), r.readFloat32("z")),
                        (w, v) -> {
                            w.writeFloat32("x", v.x);
                            w.writeFloat32("y", v.y);
                            w.writeFloat32("z", v.z);
                        }),
                new Explicit<>(GameSave.class,
                        r -> new GameSave(r.readInt64("seed"), r.readArrayOfCompact("players", Player.class)),
                        (w, v) -> {
                            w.writeInt64("seed", v.seed);
                            w.writeArrayOfCompact("players", v.players);
                        }),
                new Explicit<>(Player.class,
                        r -> new Player(r.readString("name"), r.readString("class"), r.readInt32("level"),
                                r.readFloat32("health"), r.readBoolean("online"), r.readCompact("position"),
                                r.readCompact("home"), r.readString("guild"),
                                r.readArrayOfCompact("inventory", Item.class),
                                r.readArrayOfCompact("history", Event.class)),
                        (w, v) -> {
                            w.writeString("name", v.name);
                            w.writeString("class", v.characterClass);
                            w.writeInt32("level", v.level);
                            w.writeFloat32("health", v.health);
                            w.writeBoolean("online", v.online);
                            w.writeCompact("position", v.position);
                            w.writeCompact("home", v.home);
                            w.writeString("guild", v.guild);
                            w.writeArrayOfCompact("inventory", v.inventory);
                            w.writeArrayOfCompact("history", v.history);
                        }),
                new Explicit<>(Item.class,
                        r -> new Item(r.readInt64("id"), r.readInt16("slot"), r.readInt32("count"),
                                r.readNullableInt32("durability"), r.readString("label")),
                        (w, v) -> {
                            w.writeInt64("id", v.id);
                            w.writeInt16("slot", v.slot);
                            w.writeInt32("count", v.count);
                            w.writeNullableInt32("durability", v.durability);
                            w.writeString("label", v.label);
                        }),
                new Explicit<>(Event.class,
                        r -> new Event(r.readString("variant"), r.readCompact("value")),
                        (w, v) -> {
                            w.writeString("variant", v.variant);
                            w.writeCompact("value", v.value);
                        }),
                new Explicit<>(Scored.class,
                        r -> new Scored(r.readInt64("value")),
                        (w, v) -> w.writeInt64("value", v.value)),
                new Explicit<>(Moved.class,
                        r -> new Moved(r.readInt16("dx"), r.readInt16("dy")),
                        (w, v) -> {
                            w.writeInt16("dx", v.dx);
                            w.writeInt16("dy", v.dy);
                        }),
                new Explicit<>(Traded.class,
                        r -> new Traded(r.readInt64("with"), r.readInt64("price"), r.readBoolean("accepted")),
                        (w, v) -> {
                            w.writeInt64("with", v.with);
                            w.writeInt64("price", v.price);
                            w.writeBoolean("accepted", v.accepted);
                        }),
                new Explicit<>(Blobs.class,
                        r -> new Blobs(r.readArrayOfCompact("blobs", Blob.class)),
                        (w, v) -> w.writeArrayOfCompact("blobs", v.blobs)),
                new Explicit<>(Blob.class,
                        r -> new Blob(r.readInt64("id"), r.readArrayOfInt8("bytes"),
                                r.readArrayOfFloat32("embedding")),
                        (w, v) -> {
                            w.writeInt64("id", v.id);
                            w.writeArrayOfInt8("bytes", v.bytes);
                            w.writeArrayOfFloat32("embedding", v.embedding);
                        }),
                new Explicit<>(Integers.class,
                        r -> new Integers(r.readArrayOfCompact("lists", IntegerList.class)),
                        (w, v) -> w.writeArrayOfCompact("lists", v.lists)),
                new Explicit<>(IntegerList.class,
                        r -> new IntegerList(r.readArrayOfInt64("ids"), r.readArrayOfInt64("deltas")),
                        (w, v) -> {
                            w.writeArrayOfInt64("ids", v.ids);
                            w.writeArrayOfInt64("deltas", v.deltas);
                        }),
                new Explicit<>(Order.class,
                        r -> new Order(r.readInt64("id"), r.readString("symbol"), r.readFloat64("price"),
                                r.readInt64("quantity"), r.readBoolean("buy"), r.readNullableInt64("expires")),
                        (w, v) -> {
                            w.writeInt64("id", v.id);
                            w.writeString("symbol", v.symbol);
                            w.writeFloat64("price", v.price);
                            w.writeInt64("quantity", v.quantity);
                            w.writeBoolean("buy", v.buy);
                            w.writeNullableInt64("expires", v.expires);
                        }));
        return config;
    }
}
