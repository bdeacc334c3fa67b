# Enough runs at every point for its interval to mean something, and Fig. 10 at full size.
# The committed gallery comes from this preset.
gallery: true
experiments:
  move: # Fig. 1
    graph: {model: circular, nodes: 100, blocks: 5, mean_degree: 8, strength: 0.7}
    inference: &heuristic {method: agglomerative, model: traditional}
    store: [labels]
  mixing: # Fig. 2
    graph: &hundred_blocks {model: planted, nodes: 10000, blocks: 100, mean_degree: 10, strength: 0.8}
    chain: {model: traditional, epsilon: [0.1, 1, 10, inf], burn_in: 500, sweeps: 20000}
    replicates: 100
    store: [trace]
  by_strength: # Fig. 3, left
    graph: {<<: *hundred_blocks, strength: [0.33, 0.36, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]}
    chain: &chains
      - {model: traditional, epsilon: [1, 10], burn_in: 500, sweeps: 3000}
      - {model: traditional, epsilon: inf, burn_in: 500, sweeps: 8000}
    replicates: 40
  by_blocks: # Fig. 3, right
    graph: {model: planted, nodes_per_block: 100, blocks: [10, 20, 50, 100], mean_degree: 10, strength: 0.8}
    chain: *chains
    replicates: 40
  metastable: # Fig. 4
    - graph: &three_blocks {model: planted, nodes: 10000, blocks: 3, mean_degree: 10, strength: 0.99}
      chain: {model: traditional, start: random, sweeps: 2000}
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
        - &planted {model: planted, nodes: 10000, blocks: 10, mean_degree: 10,
                    strength: [0.3, 0.35, 0.38, 0.4, 0.42, 0.45, 0.475, 0.5, 0.525, 0.55, 0.575, 0.6, 0.625, 0.65, 0.7, 0.75, 0.8, 0.9]}
        - &circular {<<: *planted, model: circular,
                     strength: [0.3, 0.4, 0.425, 0.45, 0.5, 0.55, 0.6, 0.625, 0.65, 0.675, 0.7, 0.725, 0.75, 0.8, 0.9]}
      chain: {model: traditional, sweeps: 800, quench: true}
      replicates: 20
    - graph: *benchmarks
      inference: &greedy {method: agglomerative, model: traditional, sigma: 2, sweeps: 100}
      replicates: 20
    - graph: &rising
        - {<<: *planted, strength: [0.45, 0.5, 0.525, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8]}
        - {<<: *circular, strength: [0.45, 0.5, 0.55, 0.6, 0.625, 0.65, 0.7, 0.75, 0.8]}
      inference: {<<: *greedy, sigma: 1.1}
      replicates: 20
    # Ten times the levels, so a tenth of the sweeps at each.
    - graph: *rising
      inference: {<<: *greedy, sigma: 1.01, sweeps: 10}
      replicates: 20
  # One run more than a round number, since Figs. 9 and 10 leave out the best.
  networks: # Figs. 8 and 9
    - graph: &smaller {network: [netscience, disease_genes, polblogs]}
      inference: &methods
        - {method: agglomerative, sigma: [2, 1.1, 1.01]}
        - {method: mcmc, sigma: [2, 1.1]}
      replicates: 101
      store: [labels]
    - {graph: &larger {network: [wiki_vote, enron, pgp]}, inference: *methods, replicates: 11, store: [labels]}
    - {graph: {network: pgp}, inference: {method: anneal}, replicates: 11, store: [labels]}
  large_networks: # Fig. 10
    - {graph: {network: [imdb, berkstan]}, inference: &two {method: agglomerative, sigma: [2, 1.1]}, replicates: 11, store: [labels]}
    - {graph: {network: imdb_actor_film}, inference: *two, replicates: 11, store: [labels], unless: imdb}
    - {graph: {network: cnr_2000}, inference: *two, replicates: 11, store: [labels], unless: berkstan}
    - {graph: {network: cnr_2000}, inference: {<<: *two, sigma: 1.01}, replicates: 4, store: [labels], unless: berkstan}
    - graph: &stand_in {model: planted, nodes: 372547, blocks: 300, mean_degree: 9.7293066, strength: 0.7,
                        size_ratio: 4, degree_exponent: 2.5, realisation: 0}
      inference: &large {method: agglomerative, blocks: auto, sigma: 2}
      replicates: 4
      store: [labels]
      unless: [imdb, imdb_actor_film]
    - graph: {<<: *stand_in, nodes: 654782, directed: true, mean_degree: 22.9066315}
      inference: *large
      replicates: 4
      store: [labels]
      unless: [berkstan, cnr_2000]
  refined: # Fig. 11, with the runs of Figs. 7 and 8
    - {graph: *benchmarks, inference: {method: refined, model: traditional}, replicates: 20}
    - {graph: *smaller, inference: &efforts {method: refined, effort: [1, 3]}, replicates: 100}
    - {graph: *larger, inference: *efforts, replicates: 10}
  resolution: # Fig. 12
    graph: {model: planted, nodes_per_block: 20, blocks: [10, 20, 40, 80, 160, 320, 640, 1280], mean_degree: 10, strength: 0.9}
    inference: {prior: [paper, flat, nested], model: traditional, blocks: auto}
    replicates: 10
  posterior: # Fig. 13; the paper's chains at one B make a set
    - graph: &sampled {network: [karate, lesmis, netscience, disease_genes, polblogs]}
      chain: {prior: flat, start: fit, burn_in: 10000, sweeps: 50000}
      replicates: 12
      store: [trace]
    - {graph: *sampled, posterior: {prior: flat}, replicates: 3, store: [trace]}
  settings: # Fig. 14
    - graph:
        - {<<: *planted, nodes: 4000, strength: 0.55}
        - {<<: *planted, nodes: 4000, model: circular, strength: 0.65}
      inference:
        - &every {method: agglomerative, model: traditional, sigma: [2, 1.1, 1.01], merge_tries: [1, 10, 100], epsilon: [0, 1]}
        - {<<: *every, sigma: 2, merge_tries: 1000}
        - {method: mcmc, model: traditional, sigma: [2, 1.1]}
      replicates: 10
      store: [labels]
    - graph: {network: [netscience, disease_genes, polblogs, imdb_core]}
      inference:
        - &real {<<: *every, model: degree-corrected, sigma: [2, 1.1, 1.01]}
        - {<<: *real, sigma: 2, merge_tries: 1000}
        - {method: mcmc, sigma: [2, 1.1]}
      replicates: 10
      store: [labels]
    # Ten components, and blocks to spare.
    - graph: {<<: *planted, nodes: 1000, strength: 1}
      inference: {<<: *every, blocks: 20, sigma: 2, merge_tries: [1, 10]}
      replicates: 10
      store: [labels]
  cost:
    - graph: {model: planted, nodes: 100000, blocks: [10, 100, 1000], mean_degree: 10, strength: 0.8}
      chain: {model: traditional, sweeps: 20}
      replicates: 3
    - graph: {model: planted, nodes: [1000, 3000, 10000, 30000, 100000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: 10}
      replicates: 3
    # Below the size at which nodes rest, which would flatter the paper's bound.
    - graph: {model: planted, nodes: [1000, 3000, 10000, 30000, 75000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: null}
      replicates: 3
  random_graphs: # with c = 1/B every pair of nodes is equally likely to be joined
    graph: {model: planted, nodes: [1000, 10000], blocks: 10, mean_degree: [5, 20], strength: 0.1}
    inference: {method: refined, blocks: auto}
    replicates: 10
