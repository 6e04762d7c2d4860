package shop;

public interface Payment {}
