# Every target sets up what it needs. Pass Snakemake more with ARGS, as in
#   make paper ARGS='alarm_dir=some/folder'

PYTHON ?= python3
RUN = .venv/bin/python -m
SNAKEMAKE = $(RUN) snakemake --cores all --quiet rules host

.PHONY: demo paper test benchmark unlock chromium

demo: .venv/.installed
	$(SNAKEMAKE) $(if $(ARGS),--config $(ARGS))

paper: .venv/.installed
	$(SNAKEMAKE) --config studies=oregon $(ARGS)

test: .venv/.installed-dev chromium
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy
	$(RUN) pytest $(ARGS)

benchmark: .venv/.installed-dev
	.venv/bin/python benchmarks/speed.py $(ARGS)

unlock: .venv/.installed
	$(SNAKEMAKE) --unlock

.venv/.installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "projavg needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(RUN) pip install --quiet --requirement envs/requirements.txt --editable .
	touch $@

.venv/.installed-dev: .venv/.installed envs/requirements-dev.txt
	$(RUN) pip install --quiet --requirement envs/requirements-dev.txt
	touch $@

# The report's tests drive a real browser. Where one cannot be installed, they skip and say why.
chromium:
	@if ! command -v chromium >/dev/null && command -v apt-get >/dev/null && [ "$$(id -u)" = 0 ]; then \
		apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium; \
	fi
