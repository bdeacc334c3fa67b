# How sure the number of blocks is as the planted structure fades, and whether the chains agree.
graph: {model: planted, nodes: 200, blocks: 4, mean_degree: 10, strength: [0.55, 0.6, 0.65, 0.7, 0.8]}
posterior: {prior: [flat, assortative]}
replicates: 5
