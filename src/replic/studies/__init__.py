"""One package per study. Its functions are the steps of the workflow: tables in, tables out."""
