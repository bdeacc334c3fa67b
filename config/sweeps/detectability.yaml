# Where each method starts to find the planted blocks. All see the same graphs.
graph:
  model: planted
  nodes: 2000
  blocks: 5
  mean_degree: 10
  strength: {from: 0.3, to: 0.8, step: 0.05}
inference:
  method: [agglomerative, mcmc, refined]
  model: traditional
replicates: 5
