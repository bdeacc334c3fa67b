"""The terms of the objectives. Each has its arrays, its total, and its answers to `delta`.

Fields named `scratch` or `by_layer` start as zeros, and each thread gets its own.
"""
