# What `snakemake check` measures. A claim holds when its statistic lies within `at_least` and
# `at_most`. The bounds come from the paper's words: change one because it misreads them, never
# because a result misses it. The statuses to expect are in results/reference/<preset>/claims.tsv.
#
# ours:      the paper does not make the claim, and it is tallied apart.
# statistic: a function of workflow/claims/statistics/, given the table's `rows` (a pandas query)
#            or those of one `network`, and the `arguments`.
claims:
  # Without Eq. 4's Hastings factor, the mean moves by many of the distribution's widths.
  same_distribution_mean:
    figure: 2
    paper: Every ε samples the same distribution of S (its mean)
    table: fig02_mixing
    statistic: chains:mean_shift
    at_most: 0.5
  same_distribution_width:
    figure: 2
    paper: Every ε samples the same distribution of S (its width)
    table: fig02_mixing
    statistic: chains:width_ratio
    at_least: 0.8
    at_most: 1.25
  # "Of the order of 10 sweeps" against "of the order of 100": nearer to these than to any other
  # power of ten, and likewise their ratio.
  smart_moves_time: &order_of_ten
    figure: 2
    paper: With smart moves τ* is of the order of 10 sweeps
    table: fig02_mixing
    rows: epsilon == 1
    statistic: chains:correlation_time
    at_least: 3.16
    at_most: 31.6
  random_moves_time:
    <<: *order_of_ten
    paper: With random moves τ* is of the order of 100 sweeps
    rows: epsilon == inf
    at_least: 31.6
    at_most: 316
  smart_moves_faster:
    figure: 2
    paper: Smart moves mix at least several times faster than random ones
    table: fig02_mixing
    statistic: chains:speed_up
    at_least: 5
  # "Up to two orders of magnitude": nearer to 100 than to 10 on a logarithmic scale.
  smart_moves_at_high_c:
    figure: 3
    paper: The gain approaches a hundred times at high c
    table: fig03_correlation_time
    rows: varied == "strength" and strength >= 0.9
    statistic: chains:speed_up
    at_least: 31.6
  tau_rises_to_threshold:
    figure: 3
    paper: τ* diverges as c approaches the detectability threshold
    table: fig03_correlation_time
    rows: varied == "strength" and epsilon == 1
    statistic: chains:slowing_down
    arguments: {against: 0.8}
    at_least: 3
  # An exponent of 0 is flat, and 1 is proportional to B.
  tau_flat_in_blocks:
    figure: 3
    paper: With smart moves τ* does not depend on B
    table: fig03_correlation_time
    rows: varied == "blocks" and epsilon == 1
    statistic: scaling:tau_exponent
    at_least: -0.25
    at_most: 0.25
  tau_grows_with_blocks:
    figure: 3
    paper: With random moves τ* grows steadily with B
    table: fig03_correlation_time
    rows: varied == "blocks" and epsilon == inf
    statistic: scaling:tau_exponent
    at_least: 0.5
  sweep_cost:
    paper: A sweep costs O(E), whatever B is
    table: cost
    rows: method == "chain"
    statistic: scaling:sweep_exponent
    at_least: -0.25
    at_most: 0.25
  # O() is an upper bound. A cost of N^1.5 would give about 0.3, and a linear one about -0.2.
  heuristic_cost:
    paper: The heuristic costs O(N ln²N)
    table: cost
    rows: method == "agglomerative" and sweeps.isna()
    statistic: scaling:heuristic_exponent
    at_most: 0.1
  # The paper's bound takes τ as a constant. This tells whether that is why the claim above differs.
  heuristic_cost_fixed_sweeps:
    ours: true
    paper: The heuristic costs O(N ln²N) when the sweeps a level, τ, are held fixed
    table: cost
    rows: method == "agglomerative" and sweeps.notna()
    statistic: scaling:heuristic_exponent
    at_most: 0.1

  # "Can lead to metastable configurations": the paper gives no rate.
  chain_gets_trapped:
    figure: 4
    paper: A chain from a random start can rest in a metastable state
    table: fig04_metastable
    rows: method == "chain"
    statistic: recovery:share_on_plateau
    at_least: 0.02
  heuristic_avoids_plateau:
    figure: 4
    paper: The heuristic almost always avoids those states
    table: fig04_metastable
    rows: method == "agglomerative"
    statistic: recovery:share_recovered
    arguments: {nmi: 0.9}
    at_least: 0.9
  greedy_gets_trapped:
    figure: 6
    paper: Greedy moves from a random start typically miss the planted partition
    table: fig06_greedy
    rows: method == "greedy"
    statistic: recovery:median_nmi
    at_most: 0.9
  heuristic_not_trapped:
    figure: 6
    paper: The heuristic typically finds it, or comes very close
    table: fig06_greedy
    rows: method == "agglomerative"
    statistic: recovery:median_nmi
    at_least: 0.9

  # The reference values are single runs of another implementation, at N = 10^4.
  escape_planted: &escape
    figure: 7
    ours: true
    paper: "Escape agrees with an independent implementation (planted)"
    table: fig07_detectability
    rows: model == "planted"
    statistic: recovery:distance_from_reference
    arguments: {reference: {0.5: 0.70, 0.55: 0.82, 0.6: 0.89, 0.7: 0.96, 0.8: 0.99}}
    at_most: 0.04
  escape_circular:
    <<: *escape
    ours: true
    paper: "Escape agrees with an independent implementation (circular)"
    rows: model == "circular"
    arguments: {reference: {0.5: 0.43, 0.55: 0.56, 0.6: 0.67, 0.7: 0.83, 0.8: 0.91, 0.9: 0.96}}
  equals_escape_planted: &equals_escape
    figure: 7
    paper: At high c the heuristic is identical to Escape (planted)
    table: fig07_detectability
    rows: model == "planted" and strength >= 0.8
    statistic: recovery:gap_to_escape
    arguments: {method: agglomerative}
    at_most: 0.02
  equals_escape_circular:
    <<: *equals_escape
    paper: At high c the heuristic is identical to Escape (circular)
    rows: model == "circular" and strength >= 0.8
  joins_escape_planted: &joins_escape
    <<: *equals_escape
    ours: true
    paper: "The heuristic joins Escape by c = 0.7 (σ = 2) and 0.55 (σ = 1.1), as an independent implementation does (planted)"
    rows: model == "planted" and (method == "escape" or sigma == 2 and strength >= 0.7 or sigma == 1.1 and strength >= 0.55)
    at_most: 0.04
  joins_escape_circular:
    <<: *joins_escape
    ours: true
    paper: "The heuristic joins Escape by c = 0.75 (σ = 2) and 0.7 (σ = 1.1), as an independent implementation does (circular)"
    rows: model == "circular" and (method == "escape" or sigma == 2 and strength >= 0.75 or sigma == 1.1 and strength >= 0.7)
  smaller_sigma_better:
    figure: 7
    paper: The heuristic improves as σ falls
    table: fig07_detectability
    rows: method == "agglomerative"
    statistic: recovery:gain_from_sigma
    at_least: 0.01
  # "Very close": within a tenth of the range of c.
  fails_near_mdl_planted: &near_mdl
    figure: 7
    paper: The heuristic fails very close to the MDL threshold (planted)
    table: fig07_detectability
    rows: model == "planted"
    statistic: recovery:failure_past_mdl
    at_least: -0.1
    at_most: 0.1
  fails_near_mdl_circular:
    <<: *near_mdl
    paper: The heuristic fails very close to the MDL threshold (circular)
    rows: model == "circular"
  # Escape is handed the planted partition, so what it keeps of that is not detected.
  nothing_below_threshold:
    figure: 7
    paper: No method detects the planted partition below c*
    table: fig07_detectability
    rows: model == "planted" and strength < detectable_from and method != "escape"
    statistic: recovery:highest_nmi
    at_most: 0.05

  # "The results obtained with both methods": the chance that an MCMC run has a lower Σ than a
  # heuristic run, each at the σ that suits it best. From 0.25 to 0.75 the two distributions are
  # less than one standard deviation apart: "indistinguishable".
  mcmc_netscience: &indistinguishable
    figure: 8
    paper: "Network scientists: MCMC and the heuristic are largely indistinguishable"
    table: fig08_description_length
    network: netscience
    statistic: networks:chance_of_lower_length
    arguments: {method: mcmc}
    at_least: 0.25
    at_most: 0.75
  mcmc_disease_genes:
    <<: *indistinguishable
    paper: "Disease genes: MCMC and the heuristic are largely indistinguishable"
    network: disease_genes
  mcmc_polblogs: &better
    <<: *indistinguishable
    paper: "Political blogs: MCMC is better than the heuristic"
    network: polblogs
    at_least: 0.75
    at_most: null
  mcmc_wiki_vote:
    <<: *indistinguishable
    paper: "Wikipedia votes: MCMC and the heuristic are largely indistinguishable"
    network: wiki_vote
  mcmc_enron:
    <<: *better
    paper: "Enron: MCMC is better than the heuristic"
    network: enron
  mcmc_pgp:
    <<: *indistinguishable
    paper: "PGP: MCMC is worse than the heuristic"
    network: pgp
    at_least: null
    at_most: 0.25
  anneal_pgp:
    <<: *indistinguishable
    paper: "PGP: annealed MCMC would match or improve on the heuristic at σ = 2 (the paper's conjecture)"
    network: pgp
    arguments: {method: anneal, sigma: 2}
    at_most: null

  equally_far_netscience: &equally_far
    figure: 9
    paper: Both methods' typical partitions are equally far from the best one
    table: fig09_agreement
    network: netscience
    statistic: networks:agreement_difference
    at_least: -0.05
    at_most: 0.05
  equally_far_disease_genes: {<<: *equally_far, network: disease_genes}
  equally_far_polblogs: {<<: *equally_far, network: polblogs}
  equally_far_wiki_vote: {<<: *equally_far, network: wiki_vote}
  equally_far_enron: {<<: *equally_far, network: enron}
  equally_far_pgp: {<<: *equally_far, network: pgp}
  # "Much more similar than different": twice as much. The NMI is over all of the paper's N nodes,
  # so over the 1,183 isolated ones of the Wikipedia votes too.
  similar_netscience: &much_alike
    figure: 9
    paper: The partitions are much more similar than different
    table: fig09_agreement
    network: netscience
    statistic: networks:median_agreement
    at_least: 0.667
  similar_disease_genes: {<<: *much_alike, network: disease_genes}
  similar_polblogs: {<<: *much_alike, network: polblogs}
  similar_wiki_vote: {<<: *much_alike, network: wiki_vote}
  similar_enron: {<<: *much_alike, network: enron}
  similar_pgp: {<<: *much_alike, network: pgp}

  # Fig. 10, on the paper's network or its real substitute. "Better" is as in Fig. 8.
  smaller_sigma_films: &smaller_sigma
    figure: 10
    paper: "Films: a smaller σ gives a lower Σ"
    table: fig10_large_networks
    network: [imdb, imdb_actor_film]
    statistic: settings:chance_of_lower_length
    arguments: {setting: sigma, of: 1.1, against: 2}
    at_least: 0.75
  smaller_sigma_web:
    <<: *smaller_sigma
    paper: "Web: a smaller σ gives a lower Σ"
    network: &web [berkstan, cnr_2000]
  # The bounds of Fig. 9, where the same sentence compares two methods.
  equally_far_films: &sigmas_equally_far
    <<: *smaller_sigma
    paper: "Films: runs that differ in Σ are equally far from the best one"
    statistic: networks:agreement_gain
    arguments: {of: 1.1, against: 2}
    at_least: -0.05
    at_most: 0.05
  equally_far_web:
    <<: *sigmas_equally_far
    paper: "Web: runs that differ in Σ are equally far from the best one"
    network: *web
  # The text says these two of Fig. 9, in discussing both figures.
  similar_films: &similar
    <<: *smaller_sigma
    paper: "Films: the partitions are much more similar than different"
    statistic: networks:median_agreement
    arguments: null
    at_least: 0.667
  similar_web:
    <<: *similar
    paper: "Web: the partitions are much more similar than different"
    network: *web
  degenerate_films: &degenerate
    <<: *smaller_sigma
    paper: "Films: their NMI is almost never 1, or very close to it"
    statistic: networks:share_agreeing
    arguments: {nmi: 0.95}
    at_least: null
    at_most: 0.1
  degenerate_web:
    <<: *degenerate
    paper: "Web: their NMI is almost never 1, or very close to it"
    network: *web

  refined_planted: &refined
    figure: 11
    ours: true
    paper: "refined reaches Escape from c = 0.42 (planted)"
    table: fig11_refined
    rows: model == "planted" and strength >= 0.42
    statistic: recovery:gap_to_escape
    arguments: {method: refined}
    at_most: 0.03
  refined_circular:
    <<: *refined
    ours: true
    paper: "refined reaches Escape from c = 0.45 (circular)"
    rows: model == "circular" and strength >= 0.45
    at_most: 0.05
  refined_random_graphs:
    ours: true
    paper: "refined chooses B = 1 on random graphs"
    table: random_graphs
    statistic: recovery:share_with_one_block
    at_least: 1
  # "Below": by one nat or more, so that finding the same partition does not count.
  refined_netscience: &below
    figure: 11
    ours: true
    paper: "refined has a lower median Σ than the heuristic at σ = 2"
    table: fig11_refined
    network: netscience
    rows: method == "refined" or method == "agglomerative" and sigma == 2
    statistic: networks:length_saved
    arguments: {effort: 1}
    at_least: 1
  refined_disease_genes: {<<: *below, network: disease_genes}
  refined_polblogs: {<<: *below, network: polblogs}
  refined_wiki_vote: {<<: *below, network: wiki_vote}
  refined_enron: {<<: *below, network: enron}
  refined_pgp: {<<: *below, network: pgp}
  highest_effort_netscience: &below_all
    <<: *below
    ours: true
    paper: "At effort 3, refined has a lower median Σ than each of the paper's methods"
    rows: null
    arguments: {effort: 3}
  highest_effort_disease_genes: {<<: *below_all, network: disease_genes}
  highest_effort_polblogs: {<<: *below_all, network: polblogs}
  highest_effort_wiki_vote: {<<: *below_all, network: wiki_vote}
  highest_effort_enron: {<<: *below_all, network: enron}
  highest_effort_pgp: {<<: *below_all, network: pgp}

  # Without a hierarchy, splitting blocks gains about (2 − c) E ln B while few edges join each pair,
  # and costs N ln B + E h(B²/2E). These balance at B² = x⟨k⟩N, where 2x ln(1 + 1/x) = 2 − c − 2/⟨k⟩:
  # at B ≈ 1.8 √N for c = 0.9 and ⟨k⟩ = 10. Blocks of 20 nodes reach that at B ≈ 63, so B ≤ 40 is
  # below the limit and B ≥ 160 well past it. The exponent must be nearer to ½ than to 0 or 1.
  resolved_below_limit:
    figure: 12
    ours: true
    paper: "Below the resolution limit, every prior finds the planted B"
    table: fig12_resolution
    rows: blocks <= 40
    statistic: resolution:share_of_blocks_found
    at_least: 0.9
    at_most: 1.1
  resolution_limit_paper: &limit
    figure: 12
    ours: true
    paper: "Past the limit, B found grows as √N (the paper's prior)"
    table: fig12_resolution
    rows: prior == "paper" and blocks >= 160
    statistic: scaling:blocks_exponent
    at_least: 0.25
    at_most: 0.75
  resolution_limit_flat:
    <<: *limit
    ours: true
    paper: "Past the limit, B found grows as √N (the flat prior)"
    rows: prior == "flat" and blocks >= 160
  # A hierarchy's limit is of order N / ln N blocks, and ln N stays below the 20 nodes of a block.
  nested_passes_limit:
    figure: 12
    ours: true
    paper: "The nested prior finds the planted B past that limit"
    table: fig12_resolution
    rows: prior == "nested" and blocks >= 160
    statistic: resolution:share_of_blocks_found
    at_least: 0.9
    at_most: 1.1
  posterior_agrees:
    figure: 13
    ours: true
    paper: "With B free, chains from starts far apart agree on a small network"
    table: fig13_posterior
    network: lesmis
    rows: sampler == "posterior"
    statistic: posterior:r_hat
    at_most: 1.01
  fixed_chains_agree:
    figure: 13
    ours: true
    paper: "So do the paper's chains, from separate fits of that network with equal B"
    table: fig13_posterior
    network: lesmis
    rows: sampler == "paper"
    statistic: posterior:r_hat
    at_most: 1.01
  blocks_are_uncertain:
    figure: 13
    ours: true
    paper: "No one B holds nine tenths of its posterior"
    table: fig13_posterior
    network: lesmis
    rows: sampler == "posterior"
    statistic: posterior:likeliest_share
    at_most: 0.9

  # Sec. IV on the heuristic's settings, which the paper does not plot. Runs that differ in one
  # setting are paired. As in Fig. 8, a chance of 0.75 is "better", and below it no clear gain.
  more_tries_better: &setting
    figure: 14
    paper: A large n_m is best
    table: fig14_settings
    rows: method == "agglomerative"
    statistic: settings:chance_of_lower_length
    arguments: {setting: merge_tries, of: 100, against: 1}
    at_least: 0.75
  small_sigma_best:
    <<: *setting
    paper: A small σ is best
    arguments: {setting: sigma, of: 1.01, against: 2}
  hundred_tries_enough: &enough
    <<: *setting
    paper: n_m = 100 is enough
    arguments: {setting: merge_tries, of: 1000, against: 100}
    at_least: null
    at_most: 0.75
  # The two "need not be chosen fully independently".
  ten_tries_enough:
    <<: *enough
    paper: With a small σ, n_m = 10 is enough
    rows: method == "agglomerative" and sigma < 2
    arguments: {setting: merge_tries, of: 100, against: 10}
  components_kept_apart: &apart
    <<: *setting
    paper: ε = 0 keeps components apart
    rows: method == "agglomerative" and epsilon == 0 and components > 1
    statistic: settings:share_kept_apart
    arguments: null
    at_least: 1
  sides_kept_apart:
    <<: *apart
    paper: ε = 0 keeps the sides of a bipartite network apart
    rows: method == "agglomerative" and epsilon == 0 and sides > components
  # "Very often": more often than not.
  zero_epsilon_better: &zero_epsilon
    <<: *setting
    paper: ε = 0 very often gives better partitions
    arguments: {setting: epsilon, of: 0, against: 1}
    at_least: 0.5
  zero_epsilon_better_with_sides:
    <<: *zero_epsilon
    paper: ε = 0 very often gives better partitions, where there are sides or components to keep
    rows: method == "agglomerative" and sides > 1

# In a preset with `drift: true`, each setting's mean may differ from results/reference/ by
#   standard_errors × (the standard error of that difference) + absolute + relative × |reference|.
# So another random stream or CPU passes, and another algorithm does not.
drift:
  standard_errors: 4
  tables:
    fig02_mixing:
      by: [epsilon]
      columns: {tau: {relative: 0.25}, entropy_mean: {relative: 0.0005}, entropy_deviation: {relative: 0.1}}
    fig03_correlation_time:
      by: [varied, strength, blocks, epsilon]
      columns: {tau: {relative: 0.5}}
    fig04_metastable: {by: [method], columns: {nmi: {absolute: 0.05}}}
    fig06_greedy: {by: [method], columns: {nmi: {absolute: 0.1}}}
    fig07_detectability: {by: [model, strength, method, sigma], columns: {nmi: {absolute: 0.05}}}
    fig08_description_length:
      by: [network, method, sigma]
      columns: {description_length: {relative: 0.002}}
    fig09_agreement: {by: [network, method, sigma], columns: {nmi_with_best: {absolute: 0.15}}}
    fig10_large_networks: {by: [network, sigma], columns: {description_length: {relative: 0.01}}}
    fig11_refined:
      by: [network, model, strength, method, sigma, effort]
      columns: {nmi: {absolute: 0.05}, description_length: {relative: 0.002}}
    fig12_resolution: {by: [prior, blocks], columns: {blocks_found: {relative: 0.1}, nmi: {absolute: 0.05}}}
    fig13_posterior: {by: [network, sampler], columns: {mean_description_length: {relative: 0.005}}}
    fig14_settings:
      by: [network, model, strength, method, sigma, merge_tries, epsilon]
      columns: {description_length: {relative: 0.01}}
    cost: {by: [method, nodes, blocks, sweeps], columns: {operations: {relative: 0.25}}}
