# Methods and models on real networks, with B chosen by description length. For your own, write
#   graph: {file: [first.csv, second.gml], truth: [first_groups.csv, null]}
graph:
  network: [karate, lesmis, davis]
inference:
  method: [agglomerative, mcmc, refined]
  model: [degree-corrected, traditional]
replicates: 10
store: labels
