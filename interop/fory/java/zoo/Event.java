package zoo;

import org.apache.fory.type.union.Union;

/** The cases are a click, and a move by a list of two steps. */
public final class Event extends Union {
  public record Click(int x, int y) {}

  public Event(int index, Object value) {
    super(index, value);
  }
}
