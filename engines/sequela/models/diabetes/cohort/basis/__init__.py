"""What every step is expressed in: the cohorts, their axes, prices, and the effects of an intervention."""
