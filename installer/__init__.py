"""Sets Sequela up from its source, and builds what is handed to users. docs/installing.md describes both."""
