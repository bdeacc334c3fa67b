"""The compiled inner loops. They are compiled once for all models: see `runtime`."""
