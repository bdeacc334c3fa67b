"""The terms of the objectives. `delta` says what each provides.

A model sets the fields down to the first that `fill` makes.
"""
