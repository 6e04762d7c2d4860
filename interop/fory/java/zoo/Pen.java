package zoo;

import org.apache.fory.annotation.Nullable;
import org.apache.fory.annotation.Ref;

public class Pen {
  @Ref public Keeper keeper;
  @Ref @Nullable public Keeper deputy;
}
