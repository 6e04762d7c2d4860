package shop;

public enum Status {
  DRAFT,
  ACTIVE,
  ARCHIVED
}
