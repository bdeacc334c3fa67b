# Our default, and our prior for communities, beside three peers. Only spectral clustering is told B.
graph: {model: lfr, nodes: 1000, mean_degree: 20, max_degree: 50, min_size: 10, max_size: 50,
        mixing: [0.3, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8]}
inference:
  - {method: refined, prior: [nested, assortative], blocks: auto}
  - {method: [leiden, infomap], prior: nested, blocks: auto}
  - {method: spectral, prior: nested}
measures: [nmi, ami, ari, overlap]
baseline: {method: refined, prior: nested}
replicates: 10
