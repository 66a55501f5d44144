"""What the Snakefile needs: settings, code dependencies and the step runner."""
