"""Builds and tests for Windows on Debian, under Wine. Wine is not Windows: see docs/installing.md."""
