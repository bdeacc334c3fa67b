# The paper's trade-off between quality and speed: σ, n_m and ε of the agglomerative heuristic.
graph:
  model: [planted, circular]
  nodes: 2000
  blocks: 10
  mean_degree: 10
  strength: [0.6, 0.8]
inference:
  method: agglomerative
  sigma: [2, 1.1]
  merge_tries: [10, 100]
  epsilon: [0, 1]
replicates: 5
seed: 1
