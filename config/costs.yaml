# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.0173, graph: 1.71e-06, level: 0.0, merge_try: 2.9e-09, sweep: 3.86e-08, choice: 0.0}
  mcmc: {run: 0.00339, graph: 0.0, level: 2.9e-06, merge_try: 3.28e-08, sweep: 1.12e-08, choice: 0.0}
  anneal: {run: 0.0, graph: 0.0, level: 0.0, merge_try: 7.93e-08, sweep: 2.44e-08, choice: 1.98e-06}
  refined_1: {run: 0.0259, graph: 4.14e-06, level: 0.0, merge_try: 0.0, sweep: 3.0e-09, choice: 8.17e-08}
  refined_2: {run: 0.000878, graph: 9.1e-06, level: 0.0, merge_try: 0.0, sweep: 3.0e-09, choice: 0.0}
  refined_3: {run: 0.00141, graph: 0.0, level: 1.28e-06, merge_try: 0.0, sweep: 3.0e-09, choice: 3.88e-07}
  chain: {run: 0.00118, graph: 0.0, sweep: 1.24e-08}
  posterior: {run: 0.04, graph: 2.0e-05, sweep: 5.0e-08, budget: 3.0}
megabytes: {base: 129, per_node_or_edge: 0.000172}
factors: {assortative: 3.0, flat: 1.01, nested: 1.7}
