# The jobs' environment under `--sdm conda`. Snakemake builds it from a copy of this file, which
# cannot reach requirements.txt, so the direct pins are repeated. A test keeps them equal.
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - beautifulsoup4==4.15.0
      - defusedxml==0.7.1
      - filelock==4.7.0
      - igraph==1.0.0
      - infomap==2.16.1
      - leidenalg==0.12.0
      - matplotlib==3.11.2
      - networkit==11.3
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - platformdirs==4.16.0
      - plotly==7.2.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - requests==2.34.2
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - snakemake==9.27.2
      - snakemake-executor-plugin-slurm==2.8.0
      - tabulate==0.10.0
      - tenacity==9.2.1
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
      - typer==0.29.5
      - xopen==2.1.0
