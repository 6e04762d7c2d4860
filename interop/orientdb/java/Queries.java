import com.orientechnologies.orient.core.db.ODatabaseDocumentInternal;
import com.orientechnologies.orient.core.serialization.serializer.record.binary.BytesContainer;
import com.orientechnologies.orient.core.serialization.serializer.result.binary.OResultSerializerNetwork;
import com.orientechnologies.orient.core.sql.executor.OResult;
import com.orientechnologies.orient.core.sql.executor.OResultSet;
import java.util.HexFormat;
import java.util.stream.Collectors;

/** Runs SQL, and reads and writes the projections that a server sends for its rows. */
final class Queries {
  private static final OResultSerializerNetwork SERIALIZER = new OResultSerializerNetwork();

  private Queries() {}

  /** Gives the id of each row that is a record, and the bytes of each that is a projection. */
  static String run(ODatabaseDocumentInternal database, String statement) {
    try (OResultSet rows = database.command(statement)) {
      return rows.stream()
          .map(row -> row.isElement() ? row.getIdentity().get().toString() : write(row))
          .collect(Collectors.joining(" "));
    }
  }

  private static String write(OResult row) {
    BytesContainer bytes = new BytesContainer();
    SERIALIZER.serialize(row, bytes);
    return HexFormat.of().formatHex(bytes.fitBytes());
  }

  static OResult read(byte[] projection) {
    BytesContainer bytes = new BytesContainer(projection);
    OResult row = SERIALIZER.deserialize(bytes);
    if (bytes.offset != projection.length) {
      throw new IllegalArgumentException("the projection ends at byte " + bytes.offset);
    }
    return row;
  }
}
