# The paper's parameters and counts: a job for a cluster. Where the paper states no value, ours is
# listed in docs/reproduction.md. Absent networks that have an address are downloaded.
download: true
experiments:
  move: # Fig. 1
    graph: {model: circular, nodes: 100, blocks: 5, mean_degree: 8, strength: 0.7}
    inference: &heuristic {method: agglomerative, model: traditional}
    store: [labels]
  mixing: # Fig. 2
    graph: &hundred_blocks {model: planted, nodes: 10000, blocks: 100, mean_degree: 10, strength: 0.8}
    chain: {model: traditional, epsilon: [0.1, 1, 10, 100, inf], burn_in: 2000, sweeps: 20000}
    replicates: 100
    store: [trace]
  by_strength: # Fig. 3, left
    graph: {<<: *hundred_blocks, strength: [0.33, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]}
    chain: &chains {model: traditional, epsilon: [0.1, 1, 10, 100, inf], burn_in: 2000, sweeps: 20000}
    replicates: 40
  by_blocks: # Fig. 3, right
    graph: {model: planted, nodes_per_block: 100, blocks: [10, 20, 50, 100, 200, 500], mean_degree: 10, strength: 0.8}
    chain: *chains
    replicates: 40
  metastable: # Fig. 4
    - graph: &three_blocks {model: planted, nodes: 10000, blocks: 3, mean_degree: 10, strength: 0.99}
      chain: {model: traditional, start: random, sweeps: 5000}
      replicates: 100
      store: [trace]
    - {graph: *three_blocks, inference: *heuristic, replicates: 100}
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
                    strength: {from: 0.2, to: 1, step: 0.01}}
        - {<<: *planted, model: circular}
      chain: {model: traditional, sweeps: 2000, quench: true}
      replicates: 20
    - graph: *benchmarks
      inference: {method: agglomerative, model: traditional, sigma: [2, 1.1, 1.01], sweeps: 100}
      replicates: 20
  networks: # Figs. 8 and 9
    - graph: &six {network: [netscience, disease_genes, polblogs, wiki_vote, enron, pgp]}
      inference: {method: [agglomerative, mcmc], sigma: [2, 1.1, 1.01]}
      replicates: 100
      store: [labels]
    - {graph: {network: pgp}, inference: {method: anneal, sigma: [2, 1.1]}, replicates: 100, store: [labels]}
  large_networks: # Fig. 10
    - {graph: {network: [imdb, berkstan]}, inference: &three {method: agglomerative, sigma: [2, 1.1, 1.01]}, replicates: 100, store: [labels]}
    - {graph: {network: imdb_actor_film}, inference: *three, replicates: 100, store: [labels], unless: imdb}
    - graph: {model: planted, nodes: 372547, blocks: 300, mean_degree: 9.73, strength: 0.7,
              size_ratio: 4, degree_exponent: 2.5, realisation: 0}
      inference: {method: agglomerative, blocks: auto, sigma: [2, 1.1, 1.01]}
      replicates: 100
      store: [labels]
      unless: [imdb, imdb_actor_film]
  refined: # Fig. 11, with the runs of Figs. 7 and 8
    - {graph: *benchmarks, inference: {method: refined, model: traditional}, replicates: 20}
    - {graph: *six, inference: {method: refined, effort: [1, 2, 3]}, replicates: 100}
  resolution: # Fig. 12
    graph: {model: planted, nodes_per_block: 20, blocks: [10, 20, 40, 80, 160, 320, 640, 1280, 2560, 5120], mean_degree: 10, strength: 0.9}
    inference: {prior: [paper, flat, nested], model: traditional, blocks: auto}
    replicates: 20
  posterior: # Fig. 13; the paper's chains at one B make a set
    - graph: &sampled {network: [karate, lesmis, netscience, disease_genes, polblogs]}
      chain: {prior: flat, start: fit, burn_in: 10000, sweeps: 50000}
      replicates: 40
      store: [trace]
    - {graph: *sampled, posterior: {prior: flat}, replicates: 10, store: [trace]}
  settings: # Fig. 14
    - graph:
        - {<<: *planted, nodes: 10000, strength: 0.55}
        - {<<: *planted, nodes: 10000, model: circular, strength: 0.65}
      inference:
        - &every {method: agglomerative, model: traditional, sigma: [2, 1.1, 1.01], merge_tries: [1, 10, 100], epsilon: [0, 1]}
        - {<<: *every, sigma: 2, merge_tries: 1000}
        - {method: mcmc, model: traditional, sigma: [2, 1.1]}
      replicates: 20
      store: [labels]
    - graph: {network: [netscience, disease_genes, polblogs, imdb_core]}
      inference:
        - &real {<<: *every, model: degree-corrected, sigma: [2, 1.1, 1.01]}
        - {<<: *real, sigma: 2, merge_tries: 1000}
        - {method: mcmc, sigma: [2, 1.1]}
      replicates: 100
      store: [labels]
    # Ten components, and blocks to spare.
    - graph: {<<: *planted, nodes: 1000, strength: 1}
      inference: {<<: *every, blocks: 20, sigma: 2, merge_tries: [1, 10]}
      replicates: 100
      store: [labels]
  cost:
    - graph: {model: planted, nodes: 100000, blocks: [10, 100, 1000], mean_degree: 10, strength: 0.8}
      chain: {model: traditional, sweeps: 20}
      replicates: 10
    - graph: {model: planted, nodes: [1000, 10000, 100000, 1000000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: 10}
      replicates: 10
    # Below the size at which nodes rest, which would flatter the paper's bound.
    - graph: {model: planted, nodes: [1000, 3000, 10000, 30000, 75000], blocks: 10, mean_degree: 10, strength: 0.8}
      inference: {<<: *heuristic, sweeps: null}
      replicates: 10
  random_graphs: # with c = 1/B every pair of nodes is equally likely to be joined
    graph: {model: planted, nodes: [1000, 10000], blocks: 10, mean_degree: [5, 20], strength: 0.1}
    inference: {method: refined, blocks: auto}
    replicates: 20
