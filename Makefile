VENV := .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := $(VENV)/Scripts
else
PYTHON ?= python3
BIN := $(VENV)/bin
endif
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := $(BIN)/pytest --numprocesses auto --dist worksteal

# Each of these marks that a set of packages is installed, and includes the one before it.
FOR_USE := $(VENV)/for-use
FOR_TESTS := $(VENV)/for-tests
FOR_LINT := $(VENV)/for-lint

SCRIPT ?= firmware/examples/rainbow.py
BOARD ?= pico

.PHONY: setup demo deploy image repl test emulators test-firmware bench lint clean

setup: $(FOR_LINT)

$(FOR_USE): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable .
	touch $@

# pioasm's dependencies are CircuitPython shims that it does not need.
# Home Assistant's version of wled lies apart from the newest.
$(FOR_TESTS): $(FOR_USE)
	$(INSTALL) --editable ".[test]"
	$(INSTALL) --no-deps "adafruit-circuitpython-pioasm>=1.3"
	$(INSTALL) --no-deps --upgrade --target $(VENV)/wled-0.21 wled==0.21.0 cachetools
	$(INSTALL) --editable ".[unix-port]" || echo "Tests on MicroPython's Unix port will be skipped."
	touch $@

# The board's stubs would shadow CPython's, so they are installed apart.
$(FOR_LINT): $(FOR_TESTS)
	$(INSTALL) --editable ".[dev]"
	$(INSTALL) --upgrade --target $(VENV)/stubs "micropython-rp2-stubs==1.29.0.*"
	touch $@

demo: $(FOR_USE)
	@$(BIN)/rzled run firmware/examples/five_chips.py --frames 90

deploy: $(FOR_USE)
	$(BIN)/rzled deploy $(SCRIPT)

image: $(FOR_USE)
	$(BIN)/rzled image $(SCRIPT) --board $(BOARD) $(if $(FIRMWARE),--firmware $(FIRMWARE)) -o rzled-$(BOARD).uf2

repl: $(FOR_USE)
	$(BIN)/mpremote repl

test: $(FOR_TESTS)
	$(PYTEST)

emulators: $(FOR_TESTS)
	$(BIN)/python -m rzled_dev.emulators

test-firmware: emulators
	RZLED_EMULATE=1 $(PYTEST) host_tests/emulated

# The simulator's and the captures' parts need no emulator.
bench: $(FOR_TESTS) $(if $(filter-out simulator captures,$(or $(PARTS),all)),emulators)
	$(BIN)/python -m rzled_dev.bench $(PARTS)

lint: $(FOR_LINT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware/mypy.ini

clean:
	rm -rf $(VENV) build dist tools/rzled_dev/two_cores/node_modules
