# The named networks. `files` are the names looked for under $SBM_DATA and then data/raw/;
# a download from one of the `urls` is saved under the first, and checked against its `sha256` if
# it has one. Reading collapses repeated edges.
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
    - &netscience_1 https://raw.githubusercontent.com/gephi/gephi-documentation/dc5e10ff011eabb44e6e704aa185b84cea7b5165/gephi-desktop/static/datasets/netscience.gml.zip
    - &netscience_2 https://raw.githubusercontent.com/kraison/graph-utils/0e100e9256d3ac6eb776385a844effb1cd05ee44/data/netscience.zip
  sha256:
    *netscience_1 : 97fa00a54a20a1dbf10797cb75aaec46ff843a0cd843da21ae030374ce33ad4e
    *netscience_2 : a9c9f08be7b3cac2afd0b6add23a5a3ba80ae79f01a585e2ea36c2f4c095061d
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
    - &diseasome https://raw.githubusercontent.com/gephi/gephi-documentation/dc5e10ff011eabb44e6e704aa185b84cea7b5165/gephi-desktop/static/datasets/diseasome.gexf.zip
  sha256:
    *diseasome : c917b89a0b4a8054d2c57ba37ebeb02db46a75922a29cce7f91477e8e1eb43db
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
    - &polblogs https://raw.githubusercontent.com/gephi/gephi-documentation/dc5e10ff011eabb44e6e704aa185b84cea7b5165/gephi-desktop/static/datasets/polblogs.gml.zip
  sha256:
    *polblogs : 23c73e57b6f3364bee8a01e390c3ae2758cd0ce54fe9fb2eb82f62d835194016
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
    - &wiki_vote https://raw.githubusercontent.com/safreita1/TIGER/8ddb87bda10168cea1a84a61c12b692383e667c9/datasets/wiki-Vote.txt
  sha256:
    *wiki_vote : d2afbedf262126f820c6b3dd9f39a6d68e6f5ea839c0508297032ca77578b28a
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
    - &enron https://raw.githubusercontent.com/jongwook/graphdb-benchmarks/68f79fe30d1bffb32998a19864a1b2ff66c0d117/data/email-Enron.txt.gz
  sha256:
    *enron : e4611471ed181699b36e2aafc313e077fb25d16ed67ec5a81591eb8d8b40a5bc

pgp:
  title: PGP web of trust
  credit: Richters and Peixoto, PLoS ONE 6, e18384 (2011); Netzschleuder
  nodes: 39796
  edges: 301498
  directed: true
  files: [pgp_strong.csv.zip, pgp-strong-2009.edges.tsv, pgp-strong-2009.gt.gz]
  urls:
    - https://networks.skewed.de/net/pgp_strong/files/pgp_strong.csv.zip
    - &pgp https://raw.githubusercontent.com/antmd/graph-tool/85f11ae869fe318532e60554963b16eca6367eab/src/graph_tool/collection/pgp-strong-2009.gt.gz
  sha256:
    *pgp : 500baed7c6e3071c197c917f02d164ec9fe1ce5616870c34fc9173cc2da56f7b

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

# Not in the paper. Their published files are in formats of their own: data/README.md says how to
# make the edge lists. The first two are Fig. 10's substitutes for the two above.

imdb_actor_film: &actor_film
  title: IMDb actors and films, 1999
  credit: Barabási and Albert, Science 286, 509 (1999); Notre Dame network data, edited by H. Jeong
  ours: true
  nodes: 511463
  edges: 1470404
  directed: false
  files: [imdb-actor-film.tsv, imdb-actor-film.tsv.gz, imdb-actor-film.tsv.xz]

cnr_2000:
  title: CNR web crawl, 2000
  credit: Boldi and Vigna, WWW 2004; Boldi, Rosa, Santini and Vigna, WWW 2011; Laboratory for Web Algorithmics
  ours: true
  nodes: 325557
  edges: 3216152
  directed: true
  files: [cnr-2000.tsv, cnr-2000.tsv.gz, cnr-2000.tsv.xz]

imdb_core:
  <<: *actor_film
  title: IMDb, innermost core
  nodes: 4117
  edges: 53089
  recipe: {core: 14}

# Not in the paper either. NetworkX ships these, so they are there offline.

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
