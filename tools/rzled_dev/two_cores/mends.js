// Faults of rp2350js 2.0.1 that stop MicroPython or garble its results.
const path = require("path");

module.exports = function mend(mcu, rp2350) {
  // Base + index is not wrapped to 32 bits, which breaks accesses with a negative index.
  for (const name of ["readUint8", "readUint16", "writeUint8", "writeUint16"]) {
    const access = mcu[name].bind(mcu);
    mcu[name] = (address, value) => access(address >>> 0, value);
  }

  // Core 1 does not restart when the power state machine releases it, as _thread has it do.
  const FRCE_OFF = 4;
  const [psmPage, core1Bit] = rp2350 ? [0x40018, 1 << 24] : [0x40010, 1 << 16];
  const psm = mcu.peripherals[psmPage];
  let forcedOff = 0;
  mcu.peripherals[psmPage] = {
    readUint32: (offset) => (offset === FRCE_OFF ? forcedOff : psm.readUint32(offset)),
    writeUint32Atomic(offset, value, alias) {
      if (offset !== FRCE_OFF) return psm.writeUint32Atomic(offset, value, alias);
      const before = forcedOff;
      forcedOff = [value, before ^ value, before | value, before & ~value][alias];
      if (before & ~forcedOff & core1Bit) {
        const core = mcu.core[1];
        core.VTOR = 0;
        core.reset();
        core.waiting = false;
        core.cycles = mcu.core[0].cycles;
      }
    },
  };

  // The RP2350's DMA drops the byte-swap bit from writes to CTRL.
  const BSWAP = 1 << 24;
  for (const channel of rp2350 ? mcu.dma.channels : []) {
    const write = channel.writeUint32.bind(channel);
    channel.writeUint32 = (offset, value) => {
      if ([0x0c, 0x10, 0x20, 0x30].includes(offset)) {
        channel.ctrl = (channel.ctrl & ~BSWAP) | (value & BSWAP);
      }
      write(offset, value);
    };
  }

  function moveFloats(core, isLoad, address, register, count) {
    const words = new Uint32Array(core.regs.s.buffer, core.regs.s.byteOffset, 32);
    for (let n = 0; n < count; n++) {
      if (isLoad) words[register + n] = mcu.readUint32((address + 4 * n) >>> 0);
      else mcu.writeUint32((address + 4 * n) >>> 0, words[register + n]);
    }
    return 1 + count;
  }

  // VLDR and VSTR move only half of a double. The SDK cancels alarms so, and all timers then stop.
  function moveDouble(core, pc, first, second) {
    const base = (first & 15) === 15 ? (pc + 4) & ~3 : core.regs.r[first & 15];
    const address = base + (first & 0x80 ? 4 : -4) * (second & 255);
    return moveFloats(core, first & 0x10, address, 2 * (second >> 12), 2);
  }

  // VLDM and VSTM work only on the stack. The sine of a large angle uses them elsewhere.
  function moveSingles(core, first, second) {
    const [base, count] = [core.regs.r[first & 15], second & 255];
    const end = (base + (first & 0x80 ? 4 : -4) * count) >>> 0;
    core.regs.r[first & 15] = end;
    const register = 2 * (second >> 12) + ((first >> 6) & 1);
    return moveFloats(core, first & 0x10, Math.min(base, end), register, count);
  }

  // The Cortex-M33 lacks VRINT, which round(), floor() and ceil() use.
  const toEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
  function vrint(core, error) {
    const words = /\(0x(\w+) 0x(\w+)\)/.exec(error.message) || [];
    const [first, second] = words.slice(1).map((hex) => parseInt(hex, 16));
    const plain = second & 0x80 ? Math.trunc : toEven;
    const round = { 0xeeb6: plain, 0xfeba: Math.ceil, 0xfebb: Math.floor }[first & ~0x40];
    if (!round) throw error;
    const source = ((second & 15) << 1) | ((second >> 5) & 1);
    core.regs.s[((second >> 11) & 30) | ((first >> 6) & 1)] = round(core.regs.s[source]);
    return 1;
  }

  // STREXB always succeeds, so both of the RP2350's cores can take one spin lock.
  const folder = path.dirname(require.resolve("rp2350js"));
  const thumb32 = require(path.join(folder, "cortex-m33/execute-thumb32"));
  const executeWide = thumb32.executeThumb32;
  thumb32.executeThumb32 = (core, pc, first, second) => {
    if ((first & 0xff20) === 0xed00 && (second & 0xf00) === 0xb00) {
      return moveDouble(core, pc, first, second);
    }
    const isMultiple = (first & 0xffa0) === 0xeca0 || (first & 0xffa0) === 0xed20;
    if (isMultiple && (second & 0xf00) === 0xa00 && (first & 15) !== 13) {
      return moveSingles(core, first, second);
    }
    if ((first & 0xffe0) === 0xe8c0 && (second & 0x70) === 0x40) {
      const byte = mcu.readUint8(core.regs.r[first & 15]);
      if (first & 0x10) {
        core.exclusiveByte = byte;
      } else if (byte !== core.exclusiveByte) {
        core.regs.r[second & 15] = 1;
        return 2;
      }
    }
    return executeWide(core, pc, first, second);
  };

  // `add rN, pc` comes out 2 short. Native and viper code use it for try blocks, in flash too if frozen.
  for (const core of mcu.core) {
    const execute = core.executeInstruction.bind(core);
    const registers = rp2350 ? core.regs.r : core.registers;
    core.executeInstruction = () => {
      const pc = core.PC & ~1;
      const opcode = pc >= 0x10000000 && !core.waiting ? mcu.readUint16(pc) : 0;
      try {
        const cycles = execute();
        if ((opcode & 0xfff8) === 0x4478 && (core.PC & ~1) === pc + 2) registers[opcode & 7] += 2;
        return cycles;
      } catch (error) {
        return vrint(core, error);
      }
    };
  }
};
