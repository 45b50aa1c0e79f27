PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
# pip would compile on one core, and the libraries' own tests too. A few of their files are for a later Python.
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --no-compile --constraint constraints.txt --editable
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib || true

.PHONY: demo test lint pytest docs bench

demo: .venv/product
	test -f demo/confia.toml || $(BIN)/confia init demo --example utility
	$(BIN)/confia run demo

test: .venv/tools
	$(MAKE) --no-print-directory --jobs 2 lint pytest

lint: .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

# The tests run in parallel and start many processes, so BLAS gets one thread and the code is compiled once.
# Some mostly wait for a server, so three workers suit even two cores. Those come first, and so must not be reordered.
pytest: .venv/tools
	$(BIN)/python -m compileall -q schemas pipeline reports flows confia
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 3 --dist loadgroup --no-loadscope-reorder

docs: .venv/product
	$(BIN)/python -m docs.generate

# The peers live in an environment of their own, which also sees the product. `make bench ONLY="whole_run"` picks.
bench: .venv/peers
	.venv-bench/bin/python -m benchmarks $(ONLY)

.venv/product: pyproject.toml constraints.txt
	test -d .venv || $(PYTHON) -m venv .venv
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/tools: pyproject.toml constraints.txt
	test -d .venv || $(PYTHON) -m venv .venv
	$(INSTALL) '.[test]'
	$(COMPILE)
	touch $@ .venv/product

.venv/peers: benchmarks/requirements.txt .venv/product
	$(BIN)/python -m venv .venv-bench
	$(BIN)/python -c "import site; print(f'import site; site.addsitedir({site.getsitepackages()[0]!r})')" \
		> "$$(.venv-bench/bin/python -c 'import site; print(site.getsitepackages()[0])')/product.pth"
	.venv-bench/bin/pip install --quiet --disable-pip-version-check --requirement benchmarks/requirements.txt
	@# lifelines asks for an older pandas than the product's, and runs with the newer one.
	.venv-bench/bin/pip install --quiet --disable-pip-version-check --no-deps lifelines==0.30.3
	touch $@
