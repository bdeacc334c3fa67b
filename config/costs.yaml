# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.00277, graph: 2.92e-06, level: 7.93e-08, merge_try: 8.82e-09, sweep: 2.88e-08, choice: 0.0}
  mcmc: {run: 0.0134, graph: 2.26e-06, level: 9.7e-07, merge_try: 0.0, sweep: 2.47e-08, choice: 4.5e-06}
  anneal: {run: 0.00394, graph: 0.0, level: 4.4e-06, merge_try: 2.09e-08, sweep: 3.28e-08, choice: 5.47e-06}
  refined_1: {run: 0.0285, graph: 1.54e-05, level: 2.39e-07, merge_try: 1.34e-08, sweep: 3.0e-09, choice: 0.0}
  refined_2: {run: 0.00403, graph: 4.15e-05, level: 2.61e-07, merge_try: 6.07e-09, sweep: 3.0e-09, choice: 6.97e-07}
  refined_3: {run: 0.0246, graph: 3.87e-05, level: 3.24e-07, merge_try: 4.79e-09, sweep: 3.0e-09, choice: 1.68e-06}
  chain: {run: 0.00125, graph: 2.66e-07, sweep: 1.22e-08}
megabytes: {base: 147, per_node_or_edge: 0.000151}
