PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/ready

SCRIPT ?= firmware/examples/rainbow.py
BOARD ?= pico
DEMO_CHIPS := SK6813_EC20 SK6805_EC20 SK6805_EC15 WS2813C_2020 E6Z4020

.PHONY: setup demo test test-firmware lint bench deploy image repl clean

setup: $(READY)

# pioasm's dependencies are CircuitPython shims that it does not need, and the board's stubs
# would shadow CPython's, so both are installed apart.
$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[dev,pictures]"
	$(BIN)/pip install --quiet --no-deps "adafruit-circuitpython-pioasm>=1.3"
	$(BIN)/pip install --quiet --upgrade --target $(VENV)/stubs "micropython-rp2-stubs==1.29.0.*"
	touch $@

demo: $(READY)
	$(BIN)/rzled run firmware/examples/five_chips.py --frames 30
	@for chip in $(DEMO_CHIPS); do $(BIN)/rzled timing $$chip || exit; done

test: $(READY)
	$(BIN)/pytest --numprocesses auto --dist worksteal

test-firmware: $(READY)
	$(BIN)/python -m rzled_dev.emulators
	RZLED_EMULATE=1 $(BIN)/pytest --numprocesses auto --dist worksteal host_tests/emulated

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --config-file firmware/mypy.ini

bench: $(READY)
	$(BIN)/python -m rzled_dev.bench $(PARTS)

deploy: $(READY)
	$(BIN)/rzled deploy $(SCRIPT)

image: $(READY)
	$(BIN)/rzled image $(SCRIPT) --board $(BOARD) $(if $(FIRMWARE),--firmware $(FIRMWARE)) -o rzled-$(BOARD).uf2

repl: $(READY)
	$(BIN)/mpremote repl

clean:
	rm -rf $(VENV) build dist
