"""The command line and the window. It holds no model arithmetic."""
