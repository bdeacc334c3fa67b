"""Sampling the posterior, with B free (docs/uncertainty.md)."""
