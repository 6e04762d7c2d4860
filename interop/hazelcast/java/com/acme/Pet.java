package com.acme;

/** The type of a collection whose items are of several classes. */
public interface Pet {
    record Dog(String name, int tricks) implements Pet {}

    record Cat(String name, boolean indoor) implements Pet {}
}
