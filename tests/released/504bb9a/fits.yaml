graph:
- blocks: 3
  mean_degree: 8
  model: planted
  nodes: 60
  strength: 0.8
- file: cliques.csv
- file: layers.csv
  layers: layer
inference: {}
store:
- labels
- fit
