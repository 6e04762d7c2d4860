package shop;

import java.time.LocalDate;
import java.util.Set;
import org.apache.fory.annotation.Nullable;

public class Customer extends Entity {
  public String fullName;
  @Nullable public String homePageURL;
  public int loyaltyPoints;
  public LocalDate birthday;
  public Address address;
  public Set<String> interests;
}
