// The RP2040 runs MicroPython from flash, through a 16 kB cache of two ways and 8-byte lines.
// rp2350js reads flash at no cost, so this charges the core for each miss.
const SETS = 1024;
const FLASH_PAGE = 0x10; // an address's top byte

module.exports = function chargeMisses(mcu, missCycles) {
  const latest = new Int32Array(SETS).fill(-1);
  const earlier = new Int32Array(SETS).fill(-1);

  function touch(line) {
    const set = line % SETS;
    if (latest[set] === line) return;
    if (earlier[set] !== line) mcu.core[mcu.currentCore].cycles += missCycles;
    earlier[set] = latest[set];
    latest[set] = line;
  }

  for (const name of ["readUint8", "readUint16", "readUint32"]) {
    const read = mcu[name].bind(mcu);
    mcu[name] = (address) => {
      if (address >>> 24 === FLASH_PAGE) touch(address >>> 3);
      return read(address);
    };
  }
};
