package zoo;

import org.apache.fory.annotation.Nullable;

public record Gate(Action action, @Nullable Object detail) {
  public enum Action {
    CLOSE,
    ADMIT
  }
}
