PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: all quick verify bench test lint lock clean install

all: install
	$(BIN)/snakemake --cores $(CORES) $(ARGS) --quiet rules host
	@$(BIN)/replic summary

quick:
	$(MAKE) all ARGS="--config preset=quick"

verify: install
	@$(BIN)/replic verify

bench: install
	$(BIN)/python benchmarks/run.py $(ARGS)

test: install
	$(BIN)/pytest --numprocesses auto --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# Needs uv. Run it after changing the dependencies in pyproject.toml.
lock:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --generate-hashes \
		--no-header --no-annotate --quiet --output-file requirements.lock

clean:
	rm -rf results logs .snakemake reports/figures reports/tables reports/notebooks \
		reports/index.html reports/report.pdf reports/audit.csv

install:
	@$(PYTHON) workflow/install.py
