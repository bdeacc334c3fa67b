# Starting values. Refit them with `python -m workflow.scripts.costs refit`.
seconds:
  agglomerative: {run: 0.002, graph: 3.0e-7, level: 2.0e-7, merge_try: 1.0e-8, sweep: 3.0e-9, choice: 2.0e-7}
  mcmc: {run: 0.002, graph: 3.0e-7, level: 4.0e-6, merge_try: 1.0e-8, sweep: 1.5e-8, choice: 4.0e-6}
  anneal: {run: 0.002, graph: 3.0e-7, level: 8.0e-6, merge_try: 1.0e-8, sweep: 3.0e-8, choice: 8.0e-6}
  refined_1: {run: 0.02, graph: 2.0e-5, level: 2.0e-7, merge_try: 1.0e-8, sweep: 3.0e-9, choice: 1.0e-6}
  refined_2: {run: 0.04, graph: 6.0e-5, level: 2.0e-7, merge_try: 1.0e-8, sweep: 3.0e-9, choice: 3.0e-6}
  refined_3: {run: 0.08, graph: 2.0e-4, level: 2.0e-7, merge_try: 1.0e-8, sweep: 3.0e-9, choice: 1.0e-5}
  chain: {run: 0.001, graph: 2.0e-7, sweep: 1.0e-8}
megabytes: {base: 300, per_node_or_edge: 2.0e-4}
