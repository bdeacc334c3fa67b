# Override any of these on the command line: snakemake --config preset=desktop

# A name in config/presets/, or the path of a preset file.
preset: quick

# The path of a sweep file. With one, the pipeline runs the sweep in place of the figures.
sweep: null

# Runs per job. null sizes the jobs by their estimated time. It changes no result.
batch_size: null

# The path of a catalogue to use in place of config/networks.yaml.
networks: null

# Figures to draw, check or record without the rest of the preset, such as 12 or 7,11. null is all.
only: null

# Whether `check` passes over the claims on networks that are absent.
partial: false
