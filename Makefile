PYTHON ?= python3
BIN := .venv/bin
LOCK := requirements-dev.txt
OLDEST := .venv-oldest
NEWEST := .venv-newest
QUICK := -n auto --dist loadgroup -m "not sweep and not install and not containers"

# The tests start hundreds of processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test coverage oldest newest containers sweep installs lint bench pictures lock

run: .venv/.run
	$(BIN)/fsspnet run line
	$(BIN)/fsspnet logs

test: lint
	$(BIN)/pytest $(QUICK)

coverage: .venv/.dev
	$(BIN)/coverage erase
	$(BIN)/coverage run -m pytest $(QUICK)
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

# Warnings are no errors here, since old libraries give many that we cannot mend.
oldest: $(OLDEST)/.test
	$(OLDEST)/bin/pytest $(QUICK) -W default

newest: $(NEWEST)/.test
	$(NEWEST)/bin/pytest $(QUICK)

containers: .venv/.dev
	$(BIN)/pytest -m containers

sweep: .venv/.dev
	$(BIN)/pytest -n auto -m sweep

installs: .venv/.dev
	$(BIN)/pytest -m install

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks

pictures: .venv/.dev
	$(BIN)/python -m docs.images.draw

# The lock's header shows the custom command, which is how a reader learns to renew it.
lock: | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint $(LOCK) uv
	$(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
		--extra dev --extra bench --no-annotate --output-file $(LOCK) $(if $(UPGRADE),--upgrade) \
		--custom-compile-command 'make lock    (or `make lock UPGRADE=1`, to renew every pin)'

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[plot]'
	touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml $(LOCK) | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint $(LOCK) --editable '.[$*]'
	touch $@

# Each `name>=version` in pyproject.toml becomes `name==version`. The test tools keep their pins.
# uv installs them, since it is much quicker than pip to find a selenium that accepts an old trio.
$(OLDEST)/.test: .venv/.dev
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python $(OLDEST)
	grep -oE '[[:alnum:]_.-]+>=[[:alnum:].]+' pyproject.toml | sed 's/>=/==/' >$(OLDEST)/pins.txt
	grep -E '^(pytest|hypothesis|mpich)' $(LOCK) >>$(OLDEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(OLDEST)/bin/python \
		--constraint $(OLDEST)/pins.txt --editable '.[test]'
	touch $@

$(NEWEST)/.test: .venv/.dev
	python=$$(.ci/newest-python) && $(BIN)/uv venv --quiet --clear --seed --python "$$python" $(NEWEST)
	$(BIN)/uv pip install --quiet --python $(NEWEST)/bin/python \
		--constraint $(LOCK) --editable '.[test]'
	touch $@
