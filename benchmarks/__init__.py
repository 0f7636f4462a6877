"""Speed, memory and accuracy figures. Run them with `python -m benchmarks`."""
