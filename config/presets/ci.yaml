# Small enough for every commit. Most sizes are below the paper's.
drift: true
experiments:
  move: # Fig. 1
    graph: {model: circular, nodes: 100, blocks: 5, mean_degree: 8, strength: 0.7}
    inference: &heuristic {method: agglomerative, model: traditional}
    store: [labels]
  mixing: # Fig. 2
    graph: &hundred_blocks {model: planted, nodes: 3000, blocks: 100, mean_degree: 10, strength: 0.8}
    chain: {model: traditional, epsilon: [1, 10, inf], burn_in: 300, sweeps: 5000}
    replicates: 6
    store: [trace]
  by_strength: # Fig. 3, left
    - graph: {<<: *hundred_blocks, strength: [0.45, 0.6, 0.8]}
      chain: &chains
        - {model: traditional, epsilon: 1, burn_in: 300, sweeps: 2000}
        - {model: traditional, epsilon: inf, burn_in: 300, sweeps: 5000}
      replicates: 4
    # The paper's N: at this c, a smaller graph's chain may never move at all.
    - {graph: {<<: *hundred_blocks, nodes: 10000, strength: 0.95}, chain: *chains, replicates: 8}
  by_blocks: # Fig. 3, right
    graph: {model: planted, nodes_per_block: 30, blocks: [10, 30, 100], mean_degree: 10, strength: 0.8}
    chain: *chains
    replicates: 4
  metastable: # Fig. 4
    - graph: &three_blocks {model: planted, nodes: 3000, blocks: 3, mean_degree: 10, strength: 0.99}
      chain: {model: traditional, start: random, sweeps: 800}
      replicates: 40
      store: [trace]
    - {graph: *three_blocks, inference: *heuristic, replicates: 40}
  merge: # Fig. 5
    graph: {model: planted, nodes: 300, blocks: 6, mean_degree: 10, strength: 0.85}
    inference: {method: agglomerative, model: traditional, blocks: 12}
    store: [labels]
  greedy: # Fig. 6
    - graph: &small {model: planted, nodes: 300, blocks: 3, mean_degree: 10, strength: 0.9, realisation: 0}
      chain: {model: traditional, start: random, beta: inf}
      replicates: 101
      store: [labels]
    - {graph: *small, inference: *heuristic, replicates: 101, store: [labels]}
  detectability: # Fig. 7
    - graph: &benchmarks
        - &planted {model: planted, nodes: 4000, blocks: 10, mean_degree: 10, strength: [0.3, 0.45, 0.5, 0.6, 0.7, 0.8]}
        - &circular {<<: *planted, model: circular, strength: [0.3, 0.5, 0.6, 0.7, 0.8, 0.9]}
      chain: {model: traditional, sweeps: 300, quench: true}
      replicates: 4
    - graph: *benchmarks
      inference: &greedy {method: agglomerative, model: traditional, sigma: 2, sweeps: 100}
      replicates: 3
    - graph:
        - {<<: *planted, strength: [0.45, 0.5, 0.6]}
        - {<<: *circular, strength: [0.5, 0.6, 0.7, 0.8]}
      inference: {<<: *greedy, sigma: 1.1}
      replicates: 3
  networks: # Figs. 8 and 9
    - graph: {network: [netscience, lesmis]}
      inference: {method: [agglomerative, mcmc], sigma: [2, 1.1]}
      replicates: 20
      store: [labels]
    - graph: {network: [disease_genes, polblogs]}
      inference: {method: [agglomerative, mcmc]}
      replicates: 8
      store: [labels]
  large_networks: # Fig. 10, always on stand-ins
    graph: {model: planted, nodes: 2000, blocks: 10, mean_degree: 16, strength: 0.7, size_ratio: 4,
            degree_exponent: 2.5, directed: [false, true], realisation: 0}
    inference: {method: agglomerative, blocks: auto, sigma: [2, 1.1]}
    replicates: 4
    store: [labels]
  refined: # Fig. 11, with the runs of Figs. 7 and 8
    - {graph: *benchmarks, inference: {method: refined, model: traditional}, replicates: 3}
    - {graph: {network: [netscience, lesmis]}, inference: {method: refined, effort: [1, 3]}, replicates: 12}
    - {graph: {network: [disease_genes, polblogs]}, inference: {method: refined}, replicates: 8}
  resolution: # Fig. 12
    graph: {model: planted, nodes_per_block: 20, blocks: [10, 40, 160, 320], mean_degree: 10, strength: 0.9}
    inference: {prior: [paper, flat, nested], model: traditional, blocks: auto}
    replicates: 1
  posterior: # Fig. 13; the paper's chains at one B make a set
    - graph: &sampled {network: [karate, lesmis]}
      chain: {prior: flat, start: fit, burn_in: 10000, sweeps: 50000}
      replicates: 12
      store: [trace]
    - {graph: *sampled, posterior: {prior: flat}, replicates: 3, store: [trace]}
  settings: # Fig. 14
    - graph:
        - {<<: *planted, nodes: 500, strength: 0.55}
        - {<<: *planted, nodes: 500, model: circular, strength: 0.65}
      inference:
        - &every {method: agglomerative, model: traditional, sigma: [2, 1.1], merge_tries: [1, 10, 100], epsilon: [0, 1]}
        - {<<: *every, sigma: 2, merge_tries: 1000}
        - {method: mcmc, model: traditional, sigma: [2, 1.1]}
      replicates: 2
      store: [labels]
    - graph: {network: [lesmis, davis]}
      inference:
        - &real {<<: *every, model: degree-corrected, sigma: [2, 1.1, 1.01]}
        - {<<: *real, sigma: 2, merge_tries: 1000}
        - {method: mcmc, sigma: [2, 1.1]}
      replicates: 4
      store: [labels]
    # Ten components, and blocks to spare.
    - graph: {<<: *planted, nodes: 1000, strength: 1}
      inference: {<<: *every, blocks: 20, sigma: 2, merge_tries: [1, 10]}
      replicates: 4
      store: [labels]
  cost:
    - graph: {model: planted, nodes: 20000, blocks: [10, 100, 1000], mean_degree: 10, strength: 0.8}
      chain: {model: traditional, sweeps: 20}
      replicates: 2
    - graph: {model: planted, nodes: [1000, 5000, 25000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: [null, 10]}
      replicates: 2
  random_graphs: # with c = 1/B every pair of nodes is equally likely to be joined
    graph: {model: planted, nodes: 1000, blocks: 10, mean_degree: [5, 20], strength: 0.1}
    inference: {method: refined, blocks: auto}
    replicates: 3
