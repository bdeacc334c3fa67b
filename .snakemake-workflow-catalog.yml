usage:
  mandatory-flags:
    desc: >-
      No flag is required. Run this workflow from a clone, after `make install`. It imports its own
      Python packages, so Snakedeploy cannot deploy it as a module.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
