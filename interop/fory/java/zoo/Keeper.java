package zoo;

public class Keeper {
  public String name;
}
