import xterm from '@xterm/headless';

const channels = (color) => [color >> 16, (color >> 8) & 255, color & 255];

const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];
/** xterm's colours 16 to 255. */
export const FIXED_PALETTE = [
  ...CUBE_LEVELS.flatMap((red) => CUBE_LEVELS.flatMap((green) => CUBE_LEVELS.map((blue) => [red, green, blue]))),
  ...Array.from({ length: 24 }, (_, step) => Array(3).fill(8 + 10 * step)),
];
const colorOf = (isRgb, color) => (isRgb ? channels(color) : FIXED_PALETTE[color - 16]);

/** A terminal emulator, to read back what a stream of bytes leaves on screen. */
export class Screen {
  constructor(columns, rows) {
    this.emulator = new xterm.Terminal({ cols: columns, rows, scrollback: 5000, allowProposedApi: true });
    this.cursorVisible = true;
    // The emulator does not publish this mode.
    for (const final of 'hl') {
      this.emulator.parser.registerCsiHandler({ prefix: '?', final }, (modes) => {
        if (modes.includes(25)) this.cursorVisible = final === 'h';
        return false;
      });
    }
  }

  /** Resolves once these bytes, and all before them, have taken effect. */
  write(data = '') {
    return new Promise((resolve) => this.emulator.write(data, resolve));
  }

  get modes() {
    const { buffer, modes } = this.emulator;
    return {
      alternate: buffer.active.type === 'alternate',
      cursorVisible: this.cursorVisible,
      wraps: modes.wraparoundMode,
      updating: modes.synchronizedOutputMode,
      mouse: modes.mouseTrackingMode !== 'none',
    };
  }

  /** The text of each row, scrollback included. */
  get rows() {
    const { active } = this.emulator.buffer;
    return Array.from({ length: active.length }, (_, row) => active.getLine(row).translateToString(true));
  }

  get text() {
    return this.rows.join('\n').trim();
  }

  /** The colour of half a cell as [r, g, b], or undefined where none is drawn. */
  pixel(x, y) {
    const { active } = this.emulator.buffer;
    const cell = active.getLine(active.baseY + (y >> 1))?.getCell(x);
    if (!cell) return undefined;
    if (cell.getChars() === (y % 2 === 0 ? '▀' : '▄')) return colorOf(cell.isFgRGB(), cell.getFgColor());
    return colorOf(cell.isBgRGB(), cell.getBgColor());
  }

  /** The box around everything coloured, in half cells, with its RGB bytes. A hole in it is an error. */
  get picture() {
    let [left, top, right, bottom] = [Infinity, Infinity, -1, -1];
    const rgb = [];
    for (let y = 0; y < this.emulator.rows * 2; y++) {
      for (let x = 0; x < this.emulator.cols; x++) {
        const color = this.pixel(x, y);
        if (!color) continue;
        [left, top, right, bottom] = [Math.min(left, x), Math.min(top, y), Math.max(right, x), y];
        rgb.push(...color);
      }
    }
    if (rgb.length === 0) return undefined;
    const box = { left, top, width: right - left + 1, height: bottom - top + 1 };
    if (rgb.length !== box.width * box.height * 3) throw new Error(`the picture has holes: ${JSON.stringify(box)}`);
    return { box, rgb };
  }
}

/** The modes that a shell expects. */
export const RESTORED = { alternate: false, cursorVisible: true, wraps: true, updating: false, mouse: false };

/** A Screen as one of Terminal's output streams, which a test can stall and resize. */
export class ScreenOutput extends Screen {
  failure = undefined;
  written = '';
  #held;
  #resizeListeners = new Set();

  constructor(columns, rows, { isScreen = true } = {}) {
    super(columns, rows);
    this.isScreen = isScreen;
    this.size = { columns, rows };
  }

  write(data = '') {
    if (this.#held) return new Promise((resolve) => this.#held.push({ data, resolve }));
    this.written += Buffer.from(data).toString();
    return super.write(Buffer.from(data));
  }

  stall() {
    this.#held = [];
  }

  flow() {
    const held = this.#held;
    this.#held = undefined;
    for (const { data, resolve } of held) void this.write(data).then(resolve);
  }

  /** Resolves once the writer has fallen silent. */
  async settle() {
    for (let length; length !== this.written.length;) {
      length = this.written.length;
      await this.write();
      await new Promise(setImmediate);
    }
  }

  resize(columns, rows) {
    this.emulator.resize(columns, rows);
    this.size = { columns, rows };
    for (const listener of this.#resizeListeners) listener();
  }

  onResize(listener) {
    this.#resizeListeners.add(listener);
    return () => this.#resizeListeners.delete(listener);
  }

  onFailure() {
    return () => {};
  }

  /** Leaves it in the middle of whatever it was saying. */
  cutShort(data) {
    for (const entry of this.#held ?? []) if (entry.data === data) entry.data = data.subarray(0, data.length >> 1);
  }

  drain() {
    return this.write();
  }

  drainSync() {}
}

export function meanError(actual, expected) {
  if (actual.length !== expected.length) throw new Error(`${actual.length} samples where ${expected.length} were due`);
  return actual.reduce((sum, value, index) => sum + Math.abs(value - expected[index]), 0) / actual.length;
}
