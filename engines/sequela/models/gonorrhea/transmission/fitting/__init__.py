"""Calibration of the transmission model to surveillance and survey data."""
