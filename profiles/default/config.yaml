show-failed-logs: true
rerun-incomplete: true
# The Snakefile takes a lock of its own, which a kill cannot leave behind.
nolock: true
# A file that is only touched reruns nothing, whatever its size.
max-checksum-file-size: 4GB
# Every job takes one core, so there is nothing for the integer programme to optimise.
scheduler: greedy
