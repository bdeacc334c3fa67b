# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.00951, graph: 4.51e-06, shrink: 5.98e-08, merge_try: 4.35e-09, sweep: 2.87e-08, choice: 0.0}
  mcmc: {run: 0.013, graph: 8.98e-06, shrink: 9.33e-07, merge_try: 0.0, sweep: 2.72e-08, choice: 3.08e-06}
  anneal: {run: 0.00206, graph: 1.2e-06, shrink: 3.57e-06, merge_try: 1.5e-08, sweep: 2.68e-08, choice: 4.36e-06}
  refined_1: {run: 0.0147, graph: 5.04e-06, shrink: 1.73e-08, merge_try: 5.55e-11, sweep: 3.0e-09, choice: 1.34e-07}
  refined_2: {run: 0.000903, graph: 9.66e-06, shrink: 3.27e-09, merge_try: 0.0, sweep: 3.0e-09, choice: 0.0}
  refined_3: {run: 0.00386, graph: 1.02e-05, shrink: 7.37e-09, merge_try: 0.0, sweep: 3.0e-09, choice: 3.88e-07}
  chain: {run: 0.0015, graph: 0.0, sweep: 1.42e-08}
  posterior: {run: 0.04, graph: 2.0e-05, sweep: 5.0e-08, budget: 3.0}
megabytes: {base: 129, per_node_or_edge: 0.000233}
factors: {assortative: 3.2, flat: 0.924, nested: 1.36}
