# How many known labels are needed, where like links to like and where it does not?
graph: {model: [planted, circular], nodes: 1000, blocks: 5, mean_degree: 10, strength: [0.6, 0.8]}
classify: {known: [0.02, 0.05, 0.1, 0.2]}
replicates: 5
