"""From annotated Python functions to one file of machine code, and back to calls from Python.

Only `compiler` and `extensions` import Numba, so it is not loaded once that file exists.
"""
