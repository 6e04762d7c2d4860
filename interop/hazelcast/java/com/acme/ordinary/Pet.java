package com.acme.ordinary;

public interface Pet {}
