//! What Fury and Fory share.
