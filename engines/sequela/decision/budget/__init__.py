"""Budget impact: what a payer would spend each year under the current mix of treatments, and under a new one."""
