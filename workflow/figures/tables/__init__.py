"""From runs to tidy tables. Each maker takes the `Results` of its experiments, in order."""
