"""The path from strain records to stored cycles, damage and slow cycles, done incrementally."""
