# The named networks. `files` are the names looked for under $SBM_DATA and then data/raw/;
# a download from one of the `urls` is saved under the first. Reading collapses repeated edges.
# The `recipe` then leads to the graph, which must have exactly `nodes` and `edges`.

netscience:
  title: Network scientists
  credit: M. E. J. Newman, Phys. Rev. E 74, 036104 (2006)
  nodes: 379
  edges: 914
  directed: false
  files: [netscience.zip, netscience.gml]
  urls:
    - https://websites.umich.edu/~mejn/netdata/netscience.zip
  recipe: {largest_component: true}

disease_genes:
  title: Disease genes
  credit: Goh, Cusick, Valle, Childs, Vidal and Barabási, PNAS 104, 8685 (2007)
  nodes: 903
  edges: 6760
  directed: false
  files: [diseasome.gexf.zip, diseasome.gexf]
  urls:
    - https://gephi.org/datasets/diseasome.gexf.zip
  # Two genes are joined if they share a disease.
  recipe: {project: {attribute: type, value: gene}}

polblogs:
  title: Political blogs
  credit: Adamic and Glance, WWW-2005 Workshop on the Weblogging Ecosystem
  nodes: 1222
  edges: 19021
  directed: true
  files: [polblogs.zip, polblogs.gml, polblogs.gml.zip]
  urls:
    - https://websites.umich.edu/~mejn/netdata/polblogs.zip
    - https://gephi.org/datasets/polblogs.gml.zip
  recipe: {largest_component: true, drop_loops: true}
  truth: value

wiki_vote:
  title: Wikipedia votes
  credit: Leskovec, Huttenlocher and Kleinberg, CHI 2010; SNAP
  nodes: 8298
  edges: 103689
  directed: true
  files: [wiki-Vote.txt.gz, wiki-Vote.txt]
  urls:
    - https://snap.stanford.edu/data/wiki-Vote.txt.gz
  # The paper counts every id from 0 as a node, which adds 1,183 isolated ones.
  recipe: {all_ids: true}

enron:
  title: Enron e-mail
  credit: Klimt and Yang, CEAS 2004; Leskovec et al., Internet Math. 6, 29 (2009); SNAP
  nodes: 36692
  edges: 183831  # the paper's 367,662 counts both directions
  directed: false
  files: [email-Enron.txt.gz, email-Enron.txt]
  urls:
    - https://snap.stanford.edu/data/email-Enron.txt.gz

pgp:
  title: PGP web of trust
  credit: Richters and Peixoto, PLoS ONE 6, e18384 (2011); Netzschleuder
  nodes: 39796
  edges: 301498
  directed: true
  files: [pgp_strong.csv.zip, pgp-strong-2009.edges.tsv]
  urls:
    - https://networks.skewed.de/net/pgp_strong/files/pgp_strong.csv.zip

imdb:
  title: IMDB films and actors
  credit: T. P. Peixoto, Phys. Rev. Lett. 110, 148701 (2013)
  nodes: 372547
  edges: 1812312
  directed: false
  # No public download is known. Supply an edge list in which films and actors have distinct names.
  files: [imdb.tsv, imdb.tsv.gz]

berkstan:
  title: Berkeley-Stanford web
  credit: Leskovec, Lang, Dasgupta and Mahoney, Internet Math. 6, 29 (2009); SNAP
  nodes: 654782
  edges: 7499425
  directed: true
  files: [web-BerkStan.txt.gz, web-BerkStan.txt]
  urls:
    - https://snap.stanford.edu/data/web-BerkStan.txt.gz
  recipe: {largest_component: true}

# Not in the paper. NetworkX ships these, so they are there offline.

karate:
  title: Karate club
  credit: W. W. Zachary, J. Anthropol. Res. 33, 452 (1977)
  nodes: 34
  edges: 78
  directed: false
  networkx: karate_club_graph
  truth: club

lesmis:
  title: Les Misérables
  credit: D. E. Knuth, The Stanford GraphBase (1993)
  nodes: 77
  edges: 254
  directed: false
  networkx: les_miserables_graph

davis:
  title: Southern women
  credit: Davis, Gardner and Gardner, Deep South (1941)
  nodes: 32
  edges: 89
  directed: false
  networkx: davis_southern_women_graph

florentine:
  title: Florentine families
  credit: Breiger and Pattison, Social Networks 8, 215 (1986)
  nodes: 15
  edges: 20
  directed: false
  networkx: florentine_families_graph
