"""The files that people bring and take away. Bytes in, typed values out; no database."""
