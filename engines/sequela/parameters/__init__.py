"""Declaring, reading and validating inputs. It knows no model."""
