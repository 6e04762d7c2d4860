package com.acme.ordinary;

public abstract class Animal implements Pet {
    public String name;
}
