graph:
- blocks: 3
  mean_degree: 8
  model: planted
  nodes: 60
  strength: 0.8
- file: cliques.csv
inference:
  method:
  - agglomerative
  - mcmc
replicates: 2
store: labels
