# Jobs to which the cost model in config/costs.yaml is fitted. See docs/sweeps.md.
- graph: &small
    - {model: planted, nodes: [100, 1000], blocks: 5, mean_degree: 10, strength: 0.7}
    - {model: circular, nodes: 5000, blocks: 10, mean_degree: 10, strength: 0.7, degree_exponent: 2.5}
  inference:
    - {method: agglomerative, blocks: [planted, auto], sigma: [2, 1.1], merge_tries: [10, 100], sweeps: [null, 100]}
    - {method: [mcmc, anneal], blocks: [planted, auto], sigma: [2, 1.3], sweeps: [null, 50]}
    - {method: refined, blocks: [planted, auto], effort: [1, 2, 3]}
- graph: *small
  chain: {epsilon: [1, inf], sweeps: [100, 3000]}
- graph: {model: planted, nodes: 100000, blocks: 50, mean_degree: 20, strength: 0.8, directed: true, degree_exponent: 2.5}
  inference: {method: [agglomerative, refined], blocks: [planted, auto]}
- graph: {model: planted, nodes: 10000, blocks: 30, mean_degree: 10, strength: 0.7, degree_exponent: 2.5}
  inference: {method: [agglomerative, mcmc], sigma: 1.01, blocks: [planted, auto]}
- graph: {model: circular, nodes: 10000, blocks: 10, mean_degree: 10, strength: 0.6}
  inference: {method: agglomerative, model: traditional, sigma: [1.1, 1.01], sweeps: 100}
# Extreme settings, or the fit could not tell their costs from the rest and would leave them at 0.
- graph: {model: planted, nodes: 1000, blocks: 5, mean_degree: 10, strength: 0.7}
  inference:
    - {method: [mcmc, anneal], sigma: [2, 1.3], sweeps: [5, 500, 2000]}
    - {method: refined, effort: [1, 2, 3], sigma: [2, 1.01], merge_tries: [10, 300]}
  replicates: 2
# Each later prior has one factor on the time under the paper's.
- graph: *small
  inference: {prior: [flat, nested, assortative], blocks: [planted, auto]}
