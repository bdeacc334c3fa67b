"""The exact moves of the posterior's chain, in which B and every level of a hierarchy are free.

Level 0 puts nodes in blocks, and level l the groups of level l − 1 in groups of its own. The same
moves serve all levels, so here a *node* is any level's item, and a *block* its group. A block opens
only as a sibling of the one that it comes from, and so must empty only into a sibling.
"""
