//! How numbers are written.

mod c_library;
