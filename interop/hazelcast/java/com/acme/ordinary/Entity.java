package com.acme.ordinary;

import java.time.LocalDateTime;
import java.util.Map;

public abstract class Entity {
    public long id;
    public String createdBy;
    public LocalDateTime lastSeen;
    public Status status;
    public Address billingAddress;
    public Map<Integer, String> notes;
    public byte[] etag;
    public Integer revisionCount;
}
