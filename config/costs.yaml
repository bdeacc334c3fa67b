# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.00671, graph: 4.04e-06, level: 7.63e-08, merge_try: 3.74e-09, sweep: 2.14e-08, choice: 0.0}
  mcmc: {run: 0.0235, graph: 4.08e-06, level: 1.34e-06, merge_try: 0.0, sweep: 3.0e-08, choice: 3.07e-06}
  anneal: {run: 0.00391, graph: 2.43e-06, level: 3.88e-06, merge_try: 6.84e-09, sweep: 2.89e-08, choice: 3.12e-06}
  refined_1: {run: 0.0398, graph: 3.62e-06, level: 2.85e-08, merge_try: 7.07e-11, sweep: 3.0e-09, choice: 0.0}
  refined_2: {run: 0.00284, graph: 1.15e-05, level: 3.72e-09, merge_try: 7.27e-12, sweep: 3.0e-09, choice: 6.25e-08}
  refined_3: {run: 0.0108, graph: 1.51e-05, level: 0.0, merge_try: 0.0, sweep: 3.0e-09, choice: 0.0}
  chain: {run: 0.00139, graph: 1.78e-07, sweep: 8.13e-09}
  posterior: {run: 0.04, graph: 2.0e-05, sweep: 5.0e-08, budget: 3.0}
megabytes: {base: 136, per_node_or_edge: 0.000189}
factors: {assortative: 1.92, flat: 1.25, nested: 2.04}
