package com.acme.ordinary;

public class Dog extends Animal {
    public int tricksKnown;
}
