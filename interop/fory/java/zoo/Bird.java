package zoo;

public class Bird extends Animal {
  public int wings;
}
