"""A module for each kind of estimator, which makes its `Plan`."""
