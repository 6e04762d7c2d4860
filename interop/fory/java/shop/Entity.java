package shop;

import java.time.Instant;

public abstract class Entity {
  public long id;
  public Instant createdAt;
  public String ownerID;
  public Status status;
  public byte[] etag;
}
