import com.orientechnologies.orient.core.db.ODatabaseDocumentInternal;
import com.orientechnologies.orient.core.db.OrientDB;
import com.orientechnologies.orient.core.db.OrientDBConfig;
import com.orientechnologies.orient.core.id.ORID;
import com.orientechnologies.orient.core.id.ORecordId;
import com.orientechnologies.orient.core.metadata.schema.OClass;
import com.orientechnologies.orient.core.record.OEdge;
import com.orientechnologies.orient.core.record.OVertex;
import com.orientechnologies.orient.core.record.impl.ODocument;
import com.orientechnologies.orient.core.record.impl.ODocumentInternal;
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
    database.createEdgeClass("Meets");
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
          answers.println(peer.answerOrRefusal(line));
        }
      }
    }
  }

  private String answerOrRefusal(String request) {
    try {
      return answer(request);
    } catch (RuntimeException refusal) {
      return "refused: " + refusal.toString().replaceAll("\\s+", " ");
    }
  }

  private String answer(String request) {
    String[] words = request.split(" ", -1);
    return switch (words[0]) {
      case "schema" -> raw(new ORecordId(database.getStorage().getConfiguration().getSchemaRecordId()));
      case "write" -> write(words[1], new RandomRecords(Long.parseLong(words[2])).record(words[3]));
      case "read" -> Description.of(Layouts.read(Layouts.named(words[1]), HEX.parseHex(words[2])));
      case "store" -> store(new RandomRecords(Long.parseLong(words[1])).record(words[2]));
      case "star" -> star(Integer.parseInt(words[1]));
      case "load" -> load(new ORecordId(words[1]));
      case "sql" -> Queries.run(database, request.substring("sql ".length()));
      case "row" -> Description.of(Queries.read(HEX.parseHex(words[1])));
      case "convert" -> write(words[1], database.load(new ORecordId(words[2])));
      case "validate" -> Description.of(validated(words[1], words[2], HEX.parseHex(words[3])));
      case "save" -> store(validated(words[1], words[2], HEX.parseHex(words[3])));
      default -> throw new IllegalArgumentException(words[0]);
    };
  }

  private static ODocument validated(String layout, String className, byte[] bytes) {
    ODocument record = Layouts.read(Layouts.named(layout), bytes);
    if (layout.equals("V1")) {
      // In storage the cluster gives the class. `setClassName` would also convert the fields.
      ODocumentInternal.fillClassNameIfNeeded(record, className);
    }
    record.validate();
    return record;
  }

  private String write(String layout, ODocument record) {
    record.setLazyLoad(false);
    record.deserializeFields();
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
      OEdge edge = hub.addEdge(leaf, "Meets").save();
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
