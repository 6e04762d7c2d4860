package com.acme;

import com.hazelcast.partition.PartitionAware;

/** A key that lies in the partition of its customer. */
public record Ticket(String customer, int number) implements PartitionAware<String> {
    @Override
    public String getPartitionKey() {
        return customer;
    }
}
