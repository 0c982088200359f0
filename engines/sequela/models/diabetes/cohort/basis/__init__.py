"""What every step is expressed in: the cohorts, their axes, the inputs on them, and the effects of an intervention."""
