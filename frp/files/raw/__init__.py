"""What every format rests on: files as bytes, text, JSON or TOML, and the notices of a reader."""
