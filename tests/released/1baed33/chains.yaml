chain:
  start:
  - planted
  - fit
  sweeps: 20
graph:
  blocks: 3
  mean_degree: 8
  model: planted
  nodes: 60
  strength: 0.8
store:
- labels
- trace
