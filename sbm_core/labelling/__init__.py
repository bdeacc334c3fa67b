"""From the classes of a few nodes to those of all: three kinds of evidence, and their pooling.

Each kind is called with a row for each node, which is one-hot if its class may be used and else
zero. It returns each node's probability of each class.
"""
