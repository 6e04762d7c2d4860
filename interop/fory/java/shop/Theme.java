package shop;

import java.util.List;

public class Theme {
  public Color accent;
  public String name;
  public List<Color> palette;
}
