# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.
seconds:
  agglomerative: {run: 0.00277, graph: 2.92e-06, level: 7.93e-08, merge_try: 8.82e-09, sweep: 2.88e-08, choice: 0.0}
  mcmc: {run: 0.0129, graph: 7.07e-06, level: 4.79e-07, merge_try: 4.58e-08, sweep: 0.0, choice: 4.0e-06}
  anneal: {run: 0.00465, graph: 0.0, level: 2.83e-06, merge_try: 1.47e-07, sweep: 0.0, choice: 5.63e-06}
  refined_1: {run: 0.0269, graph: 1.94e-05, level: 0.0, merge_try: 0.0, sweep: 3.0e-09, choice: 0.0}
  refined_2: {run: 0.0121, graph: 0.0, level: 2.98e-06, merge_try: 0.0, sweep: 3.0e-09, choice: 3.14e-07}
  refined_3: {run: 0.0244, graph: 0.0, level: 0.0, merge_try: 3.8e-07, sweep: 3.0e-09, choice: 0.0}
  chain: {run: 0.00125, graph: 2.66e-07, sweep: 1.22e-08}
megabytes: {base: 148, per_node_or_edge: 0.00015}
