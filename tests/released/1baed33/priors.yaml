graph:
- blocks: 3
  mean_degree: 8
  model: planted
  nodes: 60
  strength: 0.8
- file: cliques.csv
inference:
- prior: nested
- method: agglomerative
  prior:
  - flat
  - assortative
store: labels
