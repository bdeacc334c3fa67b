# All six networks and every σ, on a workstation.
experiments:
  move: # Fig. 1
    graph: {model: circular, nodes: 100, blocks: 5, mean_degree: 8, strength: 0.7}
    inference: &heuristic {method: agglomerative, model: traditional}
    store: [labels]
  mixing: # Fig. 2
    graph: &hundred_blocks {model: planted, nodes: 10000, blocks: 100, mean_degree: 10, strength: 0.8}
    chain: {model: traditional, epsilon: [0.1, 1, 10, inf], burn_in: 500, sweeps: 10000}
    replicates: 4
    store: [trace]
  by_strength: # Fig. 3, left
    graph: {<<: *hundred_blocks, strength: [0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95]}
    chain: &chains
      - {model: traditional, epsilon: [1, 10], burn_in: 500, sweeps: 3000}
      - {model: traditional, epsilon: inf, burn_in: 500, sweeps: 8000}
    replicates: 3
  by_blocks: # Fig. 3, right
    graph: {model: planted, nodes_per_block: 100, blocks: [10, 20, 50, 100], mean_degree: 10, strength: 0.8}
    chain: *chains
    replicates: 3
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
                    strength: [0.3, 0.35, 0.42, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.9]}
        - &circular {<<: *planted, model: circular, strength: [0.3, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.9]}
      chain: {model: traditional, sweeps: 800, quench: true}
      replicates: 4
    - graph: *benchmarks
      inference: &greedy {method: agglomerative, model: traditional, sigma: 2, sweeps: 100}
      replicates: 4
    - graph: &rising {<<: *planted, model: [planted, circular], strength: {from: 0.45, to: 0.8, step: 0.05}}
      inference: {<<: *greedy, sigma: 1.1}
      replicates: 3
    # Ten times the levels, so a tenth of the sweeps at each.
    - graph: *rising
      inference: {<<: *greedy, sigma: 1.01, sweeps: 10}
      replicates: 2
  networks: # Figs. 8 and 9
    - {graph: &smaller {network: [netscience, disease_genes, polblogs]}, inference: {method: agglomerative, sigma: [2, 1.1]}, replicates: 20, store: [labels]}
    - {graph: *smaller, inference: {method: agglomerative, sigma: 1.01}, replicates: 8, store: [labels]}
    - {graph: *smaller, inference: {method: mcmc, sigma: [2, 1.1]}, replicates: 20, store: [labels]}
    - {graph: &votes {network: wiki_vote}, inference: {method: agglomerative, sigma: [2, 1.1]}, replicates: 8, store: [labels]}
    - {graph: *votes, inference: {method: agglomerative, sigma: 1.01}, replicates: 3, store: [labels]}
    - {graph: *votes, inference: {method: mcmc, sigma: 2}, replicates: 8, store: [labels]}
    - {graph: *votes, inference: {method: mcmc, sigma: 1.1}, replicates: 4, store: [labels]}
    - {graph: &larger {network: [enron, pgp]}, inference: {method: agglomerative, sigma: 2}, replicates: 8, store: [labels]}
    - {graph: *larger, inference: {method: agglomerative, sigma: 1.1}, replicates: 4, store: [labels]}
    - {graph: *larger, inference: {method: agglomerative, sigma: 1.01}, replicates: 2, store: [labels]}
    - {graph: *larger, inference: {method: mcmc, sigma: 2}, replicates: 4, store: [labels]}
    - {graph: *larger, inference: {method: mcmc, sigma: 1.1}, replicates: 3, store: [labels]}
    - {graph: {network: pgp}, inference: {method: anneal}, replicates: 3, store: [labels]}
  large_networks: # Fig. 10
    - {graph: {network: [imdb, berkstan]}, inference: {method: agglomerative, sigma: [2, 1.1]}, replicates: 3, store: [labels]}
    - {graph: {network: imdb_actor_film}, inference: {method: agglomerative, sigma: [2, 1.1]}, replicates: 3, store: [labels], unless: imdb}
    - {graph: {network: cnr_2000}, inference: {method: agglomerative, sigma: [2, 1.1]}, replicates: 3, store: [labels], unless: berkstan}
    - graph: &stand_in {model: planted, nodes: 20000, blocks: 40, mean_degree: 10, strength: 0.7,
                        size_ratio: 4, degree_exponent: 2.5, realisation: 0}
      inference: &large {method: agglomerative, blocks: auto, sigma: [2, 1.1]}
      replicates: 4
      store: [labels]
      unless: [imdb, imdb_actor_film]
    - graph: {<<: *stand_in, directed: true, mean_degree: 22}
      inference: *large
      replicates: 4
      store: [labels]
      unless: [berkstan, cnr_2000]
  refined: # Fig. 11, with the runs of Figs. 7 and 8
    - {graph: *benchmarks, inference: {method: refined, model: traditional}, replicates: 4}
    - {graph: *smaller, inference: {method: refined}, replicates: 20}
    - {graph: *smaller, inference: {method: refined, effort: 3}, replicates: 8}
    - {graph: *votes, inference: {method: refined}, replicates: 8}
    - {graph: *votes, inference: {method: refined, effort: 3}, replicates: 3}
    - {graph: *larger, inference: {method: refined}, replicates: 5}
    - {graph: *larger, inference: {method: refined, effort: 3}, replicates: 3}
  resolution: # Fig. 12
    graph: {model: planted, nodes_per_block: 20, blocks: [10, 20, 40, 80, 160, 320, 640, 1280], mean_degree: 10, strength: 0.9}
    inference: {prior: [paper, flat, nested], model: traditional, blocks: auto}
    replicates: 3
  posterior: # Fig. 13; the paper's chains at one B make a set
    - graph: &sampled {network: [karate, lesmis]}
      chain: {prior: flat, start: fit, burn_in: 10000, sweeps: 50000}
      replicates: 20
      store: [trace]
    - {graph: *sampled, posterior: {prior: flat}, replicates: 5, store: [trace]}
  settings: # Fig. 14
    - graph:
        - {<<: *planted, nodes: 2000, strength: 0.55}
        - {<<: *planted, nodes: 2000, model: circular, strength: 0.65}
      inference:
        - &every {method: agglomerative, model: traditional, sigma: [2, 1.1, 1.01], merge_tries: [1, 10, 100], epsilon: [0, 1]}
        - {<<: *every, sigma: 2, merge_tries: 1000}
        - {method: mcmc, model: traditional, sigma: [2, 1.1]}
      replicates: 3
      store: [labels]
    - graph: {network: [lesmis, davis]}
      inference:
        - &real {<<: *every, model: degree-corrected, sigma: [2, 1.1, 1.01]}
        - {<<: *real, sigma: 2, merge_tries: 1000}
        - {method: mcmc, sigma: [2, 1.1]}
      replicates: 3
      store: [labels]
    # Ten components, and blocks to spare.
    - graph: {<<: *planted, nodes: 1000, strength: 1}
      inference: {<<: *every, blocks: 20, sigma: 2, merge_tries: [1, 10]}
      replicates: 3
      store: [labels]
  cost:
    - graph: {model: planted, nodes: 100000, blocks: [10, 100, 1000], mean_degree: 10, strength: 0.8}
      chain: {model: traditional, sweeps: 20}
      replicates: 2
    - graph: {model: planted, nodes: [1000, 3000, 10000, 30000, 100000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: 10}
      replicates: 2
    # Below the size at which nodes rest, which would flatter the paper's bound.
    - graph: {model: planted, nodes: [1000, 3000, 10000, 30000, 75000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: null}
      replicates: 2
  random_graphs: # with c = 1/B every pair of nodes is equally likely to be joined
    graph: {model: planted, nodes: [1000, 10000], blocks: 10, mean_degree: [5, 20], strength: 0.1}
    inference: {method: refined, blocks: auto}
    replicates: 3
