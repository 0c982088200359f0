"""The model beside its authors' program, trials and published analyses."""
