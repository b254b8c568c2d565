/* eslint-disable no-control-regex -- it reads escape sequences */
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import sixel from 'sixel';

const KITTY_COMMAND = /\x1b_G([^;\x1b]*);?([^\x1b]*)\x1b\\/g;
const MOVE = /(?:\x1b\[(\d+);(\d+)H)/.source;
const corner = (row, column) => ({ left: column - 1, top: row - 1 });
const keysOf = (text, separator) => Object.fromEntries(text.split(separator).map((pair) => pair.split('=')));
const last = (text, pattern) => [...text.matchAll(new RegExp(MOVE + pattern.source, 'g'))].at(-1)?.slice(1);

/** The last sixel image in `text`, by the decoder that xterm.js uses. */
export function lastSixel(text) {
  const [row, column, body] = last(text, /\x1bP[\d;]*q([^\x1b]*)\x1b\\/) ?? [];
  if (!body) return undefined;
  const { width, height, data8 } = sixel.decode(body, { paletteLimit: 256 });
  const colors = body.match(/#\d+;2;/g).length;
  return { ...corner(row, column), width, height, colors, rgb: data8.filter((_, at) => at % 4 < 3) };
}

/** The last iTerm2 image in `text`, by ffmpeg, which stops at any fault in it. */
export function lastIterm2(text) {
  const [row, column, keyText, base64] = last(text, /\x1b\]1337;File=([^:]*):([^\x07]*)\x07/) ?? [];
  if (!base64) return undefined;
  const [keys, input] = [keysOf(keyText, ';'), Buffer.from(base64, 'base64')];
  if (keys.inline !== '1' || Number(keys.size) !== input.length) throw new Error(`wrong keys: ${keyText}`);
  const args =
    '-v error -err_detect explode -i - -sws_flags bicubic+accurate_rnd+full_chroma_int -c:v ppm -f image2pipe -';
  const ppm = execFileSync('ffmpeg', args.split(' '), { input, maxBuffer: 2 ** 26 });
  const [header, width, height] = /^P6\n(\d+) (\d+)\n255\n/.exec(ppm.toString('latin1', 0, 30));
  const box = { ...corner(row, column), columns: Number(keys.width), rows: Number(keys.height) };
  return { ...box, width: Number(width), height: Number(height), rgb: ppm.subarray(header.length) };
}

/** The image store of a kitty terminal, after its specification. `media` are the ways in which it can be given pixels. */
export class KittyStore {
  images = new Map();
  #loading;

  constructor(media = 'dst') {
    this.media = media;
  }

  /** Takes whole commands, and gives the replies. */
  read(text) {
    let replies = '';
    for (const { 1: keyText, 2: base64, index } of text.matchAll(KITTY_COMMAND)) {
      if (base64.length > 4096) throw new Error('a chunk is too long');
      const keys = keysOf(keyText, ',');
      const [, row, column] = new RegExp(`${MOVE}$`).exec(text.slice(Math.max(index - 12, 0), index)) ?? [];
      const command = (this.#loading ??= { keys, base64: '', ...corner(row, column) });
      command.base64 += base64;
      if (keys.m === '1') continue;
      this.#loading = undefined;
      const outcome = this.#run(command);
      if (command.keys.i && command.keys.q !== '2') replies += `\x1b_Gi=${command.keys.i};${outcome}\x1b\\`;
    }
    return replies;
  }

  #run({ keys, base64, left, top }) {
    if (keys.a === 'd' && keys.d === 'I') this.images.delete(keys.i);
    if (keys.a !== 'T' && keys.a !== 'q') return 'OK';
    const { t: medium = 'd' } = keys;
    if (!this.media.includes(medium)) return 'EBADF:no such file';
    let rgb = Buffer.from(base64, 'base64');
    if (medium !== 'd') {
      const path = (medium === 's' ? '/dev/shm' : '') + rgb;
      try {
        rgb = readFileSync(path);
      } catch {
        return 'EBADF:no such file';
      }
      if (medium === 's' || path.includes('tty-graphics-protocol')) rmSync(path, { force: true });
    }
    if (keys.o === 'z') rgb = inflateSync(rgb);
    const [width, height, columns, rows] = [keys.s, keys.v, keys.c, keys.r].map(Number);
    if (keys.f !== '24' || rgb.length !== width * height * 3) return 'ENODATA:wrong size';
    if (keys.a === 'T')
      this.images.set(keys.i, { left, top, columns, rows, width, height, medium, rgb, isVirtual: keys.U === '1' });
    return 'OK';
  }
}

/** What some terminals reply, by the question after its CSI. */
export const REPLIES = {
  plain: { '5n': '\x1b[0n', c: '\x1b[?1;2c' },
  xterm: {
    '5n': '\x1b[0n',
    '>q': '\x1bP>|XTerm(379)\x1b\\',
    c: '\x1b[?63;1;2;4;6;9;15;16;22;28c',
    '16t': '\x1b[6;16;8t',
    '?1;1;0S': '\x1b[?1;0;1024S',
    '?2;4;0S': '\x1b[?2;0;1000;1000S',
  },
  kitty: { '5n': '\x1b[0n', '>q': '\x1bP>|kitty(0.26.5)\x1b\\', c: '\x1b[?62;c', '16t': '\x1b[6;16;8t' },
  iterm2: { '5n': '\x1b[0n', '>q': '\x1bP>|iTerm2 3.5.0\x1b\\', c: '\x1b[?62;4c', '16t': '\x1b[6;16;8t' },
  tmux: { '5n': '\x1b[0n', '>q': '\x1bP>|tmux 3.4\x1b\\', c: '\x1b[?1;2;4c', '16t': '\x1b[6;16;8t' },
};

export function repliesTo(text, replies) {
  return [...text.matchAll(/\x1b\[([>?\d;]*[ncqtS])/g)].map(([, question]) => replies[question] ?? '').join('');
}
