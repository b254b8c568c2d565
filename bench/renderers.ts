// What one frame costs each terminal surface, at full and at reduced detail, in a window of 1280x720 pixels.
// It plays a test pattern with some noise, or the file named as its argument.
import { DrawBuffer } from '../src/output/terminal/draw-buffer.js';
import { RgbConverter } from '../src/output/video/convert/rgb-converter.js';
import { AsciiRenderer } from '../src/output/video/renderers/ascii-renderer.js';
import { BlocksRenderer } from '../src/output/video/renderers/blocks-renderer.js';
import { Iterm2Renderer } from '../src/output/video/renderers/iterm2-renderer.js';
import { KittyRenderer } from '../src/output/video/renderers/kitty-renderer.js';
import { SixelRenderer } from '../src/output/video/renderers/sixel/sixel-renderer.js';
import { frameOf } from '../test/output/video/frames.js';
import { ffmpeg } from '../test/support/fixtures.js';

const [WARM_UP, FRAMES] = [10, 30];
const AREA = { columns: 160, rows: 45, cellAspect: 0.5, cellPixels: { width: 8, height: 16 }, hasLastRow: false };
const { format: GEOMETRY } = frameOf(undefined, { width: 1280, height: 720, pixelFormat: 'yuv420p' });
const input = process.argv[2]
  ? ['-i', process.argv[2]]
  : ['-f', 'lavfi', '-i', 'testsrc2=s=1280x720,noise=alls=6:allf=t'];
const RENDERERS = {
  ascii: new AsciiRenderer(),
  blocks: new BlocksRenderer(24),
  'blocks, 256 colours': new BlocksRenderer(8),
  'kitty, by file': new KittyRenderer('t'),
  'kitty, direct': new KittyRenderer(),
  iterm2: new Iterm2Renderer(),
  sixel: new SixelRenderer(),
};

const rows = [];
for (const [name, renderer] of Object.entries(RENDERERS)) {
  const { size } = renderer.place(GEOMETRY, AREA, 1);
  const scaled = `-frames:v ${WARM_UP + FRAMES} -s ${size.width}x${size.height} -pix_fmt yuv420p -f rawvideo -`;
  const raw = ffmpeg([...input, ...scaled.split(' ')]);
  const frameBytes = raw.length / (WARM_UP + FRAMES);
  const { format } = frameOf(undefined, { ...size, pixelFormat: 'yuv420p' });
  for (const detail of [1, 0.5]) {
    const placement = renderer.place(GEOMETRY, AREA, detail);
    const converter = new RgbConverter(format, placement.size);
    const buffer = new DrawBuffer();
    let [start, bytes] = [undefined, 0];
    for (let index = 0; index < WARM_UP + FRAMES; index++) {
      if (index === WARM_UP) [start, bytes] = [process.cpuUsage(), 0];
      buffer.length = 0;
      renderer.draw(converter.convert(raw.subarray(index * frameBytes)), buffer, placement, index === 0);
      bytes += buffer.length;
    }
    const { user, system } = process.cpuUsage(start);
    const [cpuMs, kilobytes] = [user + system, bytes].map((total) => Number((total / FRAMES / 1000).toFixed(1)));
    rows.push({
      name,
      detail,
      size: `${placement.size.width}x${placement.size.height}`,
      'CPU ms': cpuMs,
      KB: kilobytes,
    });
  }
}
console.table(rows);
