# The correlation time τ* against B, for the paper's moves and for fully random ones (ε = ∞).
graph:
  model: planted
  nodes_per_block: 100
  blocks: [5, 10, 20, 50]
  mean_degree: 10
  strength: 0.8
chain:
  model: traditional
  epsilon: [0.1, 1, inf]
  burn_in: 500
  sweeps: 5000
replicates: 5
