"""The table reader that every format and kind of source shares."""
