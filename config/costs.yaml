# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.00301, graph: 2.6e-06, level: 8.01e-08, merge_try: 5.23e-09, sweep: 1.97e-08, choice: 0.0}
  mcmc: {run: 0.0148, graph: 3.31e-07, level: 6.51e-07, merge_try: 4.5e-09, sweep: 2.25e-08, choice: 3.95e-06}
  anneal: {run: 0.0024, graph: 5.36e-07, level: 3.61e-06, merge_try: 1.77e-08, sweep: 2.64e-08, choice: 4.3e-06}
  refined_1: {run: 0.0471, graph: 1.71e-05, level: 4.64e-08, merge_try: 7.3e-09, sweep: 3.0e-09, choice: 0.0}
  refined_2: {run: 0.0169, graph: 2.85e-05, level: 8.04e-08, merge_try: 3.97e-09, sweep: 3.0e-09, choice: 1.62e-06}
  refined_3: {run: 0.0459, graph: 4.41e-05, level: 6.09e-08, merge_try: 3.99e-09, sweep: 3.0e-09, choice: 1.3e-07}
  chain: {run: 0.00138, graph: 3.41e-08, sweep: 1.02e-08}
  posterior: {run: 0.04, graph: 2.0e-05, sweep: 5.0e-08, budget: 3.0}
megabytes: {base: 142, per_node_or_edge: 0.000158}
