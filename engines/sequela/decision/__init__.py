"""Decision analysis on costs and effects by strategy. It knows no model."""
