show-failed-logs: true
rerun-incomplete: true
# Every job takes one core, so there is nothing for the integer programme to optimise.
scheduler: greedy
