"""Side-by-side measurements of speed and quality: see docs/performance.md."""
