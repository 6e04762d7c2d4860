package com.acme.ordinary;

public record Cat(String name, int lives) implements Pet {}
