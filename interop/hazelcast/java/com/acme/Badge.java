package com.acme;

/** A key. */
public record Badge(String site, int number) {}
