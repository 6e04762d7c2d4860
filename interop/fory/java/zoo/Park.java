package zoo;

import java.util.List;
import java.util.Map;
import org.apache.fory.annotation.Ref;

public class Park {
  public List<@Ref Keeper> staff;
  public Map<String, @Ref Keeper> rota;
  public List<Pen> pens;
  @Ref public List<String> rules;
  @Ref public List<String> posted;
  @Ref public Keeper director;
}
