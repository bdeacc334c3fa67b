"""Reading and writing networks and partitions. docs/architecture.md has the way through."""
