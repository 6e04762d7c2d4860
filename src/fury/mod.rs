//! The 2024 draft of Fury xlang.
