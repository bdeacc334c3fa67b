"""The statistics that config/claims.yaml names. Each takes rows and returns an `Estimate`."""
