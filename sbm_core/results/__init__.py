"""What is read off a partition (docs/results.md)."""
