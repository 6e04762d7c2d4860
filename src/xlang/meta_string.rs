//! Names packed into five or six bits a character.
