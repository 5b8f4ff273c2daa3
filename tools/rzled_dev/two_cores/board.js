// Real MicroPython on rp2350js, for __init__.py to drive:
//     node board.js IMAGE rp2040|rp2350 FLASH_MISS_CYCLES [PIN ...]
//
// Each line of input is {send, until, limit_ms}: text for the board's serial port, and the text to
// run until. Each answer is {text, timed_out, pcs, edges, thread_stack_bytes}; edges are in cycles.
const readline = require("readline");
const { RP2040, RP2350, USBCDC, GPIOPinState } = require("rp2350js");
const chargeMisses = require("./flash_cache");
const mend = require("./mends");

const [image, kind, missCycles, ...pins] = process.argv.slice(2);
const rp2350 = kind === "rp2350";
const mcu = rp2350 ? new RP2350({ coreArch: "arm" }) : new RP2040();
mcu.logger = { debug() {}, info() {}, warn() {}, error() {} };
mcu.loadFirmware(image);
if (!rp2350) mcu.core[0].PC = 0x10000000; // that boot ROM cannot read the emulated flash
mend(mcu, rp2350);
if (Number(missCycles)) chargeMisses(mcu, Number(missCycles));

// The emulator's own loop steps the PIO once an instruction, which smears the edges.
let cycle = 0;
mcu.stepThings = (cycles) => {
  for (let left = cycles; left > 0; left--) {
    cycle++;
    for (const pio of mcu.pio) pio.step();
  }
  mcu.clock.tick((cycles * 1e9) / mcu.clkSys);
};

const edges = {};
for (const pin of pins) {
  let last = 0;
  edges[pin] = [];
  mcu.gpio[pin].addListener((state) => {
    const level = Number(state === GPIOPinState.High);
    if (level !== last) edges[pin].push([cycle, (last = level)]);
    mcu.gpio[pin].setInputValue(Boolean(level)); // a pad reads back what it drives
  });
}

// A thread's stack is a heap block with no guard, so only its pointer shows an overrun.
const stack = { top: 0, bottom: Infinity };
const core1 = mcu.core[1];
const execute = core1.executeInstruction;
core1.executeInstruction = () => {
  if (core1.PC >= 0x10000000) {
    const pointer = (rp2350 ? core1.regs.r : core1.registers)[13] >>> 0;
    stack.top = Math.max(stack.top, pointer);
    stack.bottom = Math.min(stack.bottom, pointer);
  }
  return execute();
};

const cdc = new USBCDC(mcu.usbCtrl);
const unsent = [];
let connected = false;
let received = "";
cdc.onSerialData = (bytes) => (received += Buffer.from(bytes).toString("latin1"));
cdc.onDeviceConnected = () => (connected = true);

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const { send, until, limit_ms } = JSON.parse(line);
  const deadline = mcu.clock.nanos + limit_ms * 1e6;
  for (const byte of Buffer.from(send)) unsent.push(byte);
  while (!received.includes(until) && mcu.clock.nanos < deadline) {
    while (connected && unsent.length && !cdc.txFIFO.full) cdc.sendSerialByte(unsent.shift());
    for (let step = 0; step < 5000; step++) mcu.step();
  }
  const at = received.indexOf(until);
  const text = at < 0 ? received : received.slice(0, at);
  if (at >= 0) received = received.slice(at + until.length);
  const thread_stack_bytes = Math.max(0, stack.top - stack.bottom);
  const pcs = mcu.core.map((core) => core.PC.toString(16));
  console.log(JSON.stringify({ text, timed_out: at < 0, pcs, edges, thread_stack_bytes }));
  for (const pin of pins) edges[pin] = [];
});
