import com.orientechnologies.orient.core.db.ODatabaseDocumentInternal;
import com.orientechnologies.orient.core.db.OrientDB;
import com.orientechnologies.orient.core.db.OrientDBConfig;
import com.orientechnologies.orient.core.id.ORID;
import com.orientechnologies.orient.core.id.ORecordId;
import com.orientechnologies.orient.core.metadata.schema.OClass;
import com.orientechnologies.orient.core.record.OEdge;
import com.orientechnologies.orient.core.record.OVertex;
import com.orientechnologies.orient.core.record.impl.ODocument;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.StringJoiner;

/** Answers each line of its input with one line, using an in-memory database. */
public final class Peer {
  private static final HexFormat HEX = HexFormat.of();

  private final ODatabaseDocumentInternal database;

  private Peer(ODatabaseDocumentInternal database) {
    this.database = database;
    database.createClass("Plain");
    database.createVertexClass("Node");
    database.createEdgeClass("Knows");
    OClass typed = database.createClass(RandomRecords.TYPED);
    RandomRecords.FIELD_TYPES.forEach(type -> typed.createProperty(RandomRecords.propertyName(type), type));
  }

  public static void main(String[] arguments) throws IOException {
    PrintStream answers = System.out;
    System.setOut(System.err);
    try (OrientDB orient = new OrientDB("memory:", OrientDBConfig.defaultConfig())) {
      orient.execute("create database peer memory users (admin identified by 'admin' role admin)").close();
      try (var database = (ODatabaseDocumentInternal) orient.open("peer", "admin", "admin")) {
        Peer peer = new Peer(database);
        var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = requests.readLine(); line != null; line = requests.readLine()) {
          answers.println(peer.answer(line.split(" ", -1)));
        }
      }
    }
  }

  private String answer(String[] words) {
    return switch (words[0]) {
      case "schema" -> raw(new ORecordId(database.getStorage().getConfiguration().getSchemaRecordId()));
      case "write" -> write(words[1], new RandomRecords(Long.parseLong(words[2])).record(words[3]));
      case "read" -> Description.of(Layouts.read(Layouts.named(words[1]), HEX.parseHex(words[2])));
      case "store" -> store(new RandomRecords(Long.parseLong(words[1])).record(words[2]));
      case "star" -> star(Integer.parseInt(words[1]));
      case "load" -> load(new ORecordId(words[1]));
      default -> throw new IllegalArgumentException(words[0]);
    };
  }

  private String write(String layout, ODocument record) {
    return HEX.formatHex(Layouts.named(layout).toStream(record)) + " " + Description.of(record);
  }

  private String store(ODocument record) {
    return database.save(record).getIdentity().toString();
  }

  /** Stores a vertex with edges to as many others, and gives its id and theirs. */
  private String star(int edges) {
    OVertex hub = database.newVertex("Node");
    hub.setProperty("name", "hub");
    hub.save();
    StringJoiner ids = new StringJoiner(" ").add(hub.getIdentity().toString());
    for (int made = 0; made < edges; made++) {
      OVertex leaf = database.newVertex("Node").save();
      OEdge edge = hub.addEdge(leaf, "Knows").save();
      ids.add(edge.getIdentity().toString());
    }
    return ids.toString();
  }

  /** The bytes in storage, and what the database makes of them. */
  private String load(ORID id) {
    database.getLocalCache().clear();
    ODocument record = database.load(id);
    record.setLazyLoad(false);
    record.deserializeFields();
    return raw(id) + " " + Description.of(record);
  }

  private String raw(ORID id) {
    var stored = database.getStorage().readRecord(new ORecordId(id), null, true, false, null);
    return HEX.formatHex(stored.getResult().getBuffer());
  }
}
