package zoo;

public class Animal {
  public String name;
}
