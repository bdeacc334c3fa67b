# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.012, graph: 0.0, level: 2.55e-08, merge_try: 8.89e-09, sweep: 2.91e-08, choice: 2.74e-07}
  mcmc: {run: 0.0388, graph: 0.0, level: 7.55e-07, merge_try: 0.0, sweep: 2.38e-08, choice: 4.46e-06}
  anneal: {run: 0.016, graph: 0.0, level: 4.47e-06, merge_try: 9.49e-09, sweep: 3.05e-08, choice: 5.59e-06}
  refined_1: {run: 0.0689, graph: 9.9e-06, level: 0.0, merge_try: 9.76e-12, sweep: 3.0e-09, choice: 0.0}
  refined_2: {run: 0.00882, graph: 1.2e-05, level: 1.48e-09, merge_try: 1.27e-11, sweep: 3.0e-09, choice: 0.0}
  refined_3: {run: 0.032, graph: 1.17e-05, level: 3.99e-09, merge_try: 0.0, sweep: 3.0e-09, choice: 2.06e-06}
  chain: {run: 0.000288, graph: 2.3e-07, sweep: 2.51e-08}
  posterior: {run: 0.04, graph: 2.0e-05, sweep: 5.0e-08, budget: 3.0}
megabytes: {base: 152, per_node_or_edge: 0.000151}
factors: {assortative: 1.99, flat: 1.46, nested: 2.17}
