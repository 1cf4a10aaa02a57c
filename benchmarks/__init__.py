"""Speed, scale, marking quality and accuracy. Run `python -m benchmarks` with the bench extra."""
