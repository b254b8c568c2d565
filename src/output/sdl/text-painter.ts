import type { Size } from '../../media/media-format.js';
import type { TextLine, TextSpan } from '../../media/timed-text.js';
import { loadLibrary, type Handle } from '../native-library.js';

const PANGO_SCALE = 1024;
const Align = { LEFT: 0, CENTER: 1 } as const;
const WRAP_WORD_OR_CHARACTER = 2;
const FORMAT_ARGB32 = 0;
const LINE_JOIN_ROUND = 1;
const OUTLINE_SHARE = 0.075;
export const TEXT_PIXEL_BYTES = 4;

/** ARGB words in the machine's order. Only black is ever partly transparent, so premultiplying changes nothing. */
interface TextImage extends Size {
  readonly pixels: Uint8Array;
}

interface TextOptions {
  readonly family: 'Sans' | 'Monospace';
  readonly fontPixels: number;
  /** Lines are wrapped to its width, and cut at its height. */
  readonly bounds: Size;
  readonly isCentered: boolean;
}

export type TextPainter = (lines: readonly TextLine[], options: TextOptions) => TextImage;

type NativeCall = (...args: unknown[]) => Handle;

/**
 * Paints outlined text with Pango, which finds a system font for each script, shapes it and orders it from right to
 * left where that is due. Undefined if Pango is not installed.
 */
export function loadTextPainter(): TextPainter | undefined {
  const [cairo, pango, pangoCairo, gobject] = (
    [
      ['cairo', 2],
      ['pango-1.0', 0],
      ['pangocairo-1.0', 0],
      ['gobject-2.0', 0],
    ] as const
  ).map(([name, version]) =>
    loadLibrary({
      linux: `lib${name}.so.${version}`,
      darwin: `lib${name}.${version}.dylib`,
      win32: `lib${name}-${version}.dll`,
    }),
  );
  if (!cairo || !pango || !pangoCairo || !gobject) return undefined;
  const native = {
    createSurface: cairo.func('void *cairo_image_surface_create_for_data(void *, int, int, int, int)') as NativeCall,
    destroySurface: cairo.func('void cairo_surface_destroy(void *)'),
    createContext: cairo.func('void *cairo_create(void *)') as NativeCall,
    destroyContext: cairo.func('void cairo_destroy(void *)'),
    moveTo: cairo.func('void cairo_move_to(void *, double, double)'),
    setColor: cairo.func('void cairo_set_source_rgb(void *, double, double, double)'),
    setLineWidth: cairo.func('void cairo_set_line_width(void *, double)'),
    setLineJoin: cairo.func('void cairo_set_line_join(void *, int)'),
    stroke: cairo.func('void cairo_stroke(void *)'),
    createLayout: pangoCairo.func('void *pango_cairo_create_layout(void *)') as NativeCall,
    tracePath: pangoCairo.func('void pango_cairo_layout_path(void *, void *)'),
    show: pangoCairo.func('void pango_cairo_show_layout(void *, void *)'),
    setMarkup: pango.func('void pango_layout_set_markup(void *, const char *, int)'),
    setWidth: pango.func('void pango_layout_set_width(void *, int)'),
    setWrap: pango.func('void pango_layout_set_wrap(void *, int)'),
    setAlignment: pango.func('void pango_layout_set_alignment(void *, int)'),
    extents: pango.func('void pango_layout_get_pixel_extents(void *, void *, void *)'),
    unref: gobject.func('void g_object_unref(void *)'),
  };
  const withCanvas = <Result>({ pixels, width, height }: TextImage, use: (context: Handle) => Result): Result => {
    const surface = native.createSurface(pixels, FORMAT_ARGB32, width, height, width * TEXT_PIXEL_BYTES);
    const context = native.createContext(surface);
    const result = use(context);
    native.destroyContext(context);
    native.destroySurface(surface);
    return result;
  };

  return (lines, { family, fontPixels, bounds, isCentered }) => {
    const outline = Math.max(1, fontPixels * OUTLINE_SHARE);
    const margin = Math.ceil(3 * outline);
    const layout = withCanvas(blankImage(1, 1), native.createLayout);
    const markup = lines.map((line) => line.map(spanMarkup).join('')).join('\n');
    native.setMarkup(layout, `<span font_desc="${family} ${Math.round(fontPixels)}px">${markup}</span>`, -1);
    native.setWidth(layout, Math.max(1, Math.round(bounds.width - 2 * margin)) * PANGO_SCALE);
    native.setWrap(layout, WRAP_WORD_OR_CHARACTER);
    native.setAlignment(layout, isCentered ? Align.CENTER : Align.LEFT);
    const box = new Int32Array(4);
    native.extents(layout, null, box);
    const [left = 0, top = 0, width = 0, height = 0] = box;
    const image = blankImage(Math.min(width + 2 * margin, bounds.width), Math.min(height + 2 * margin, bounds.height));
    withCanvas(image, (context) => {
      native.moveTo(context, margin - left, margin - top);
      native.tracePath(context, layout);
      native.setLineWidth(context, 2 * outline);
      native.setLineJoin(context, LINE_JOIN_ROUND);
      native.stroke(context);
      native.setColor(context, 1, 1, 1);
      native.moveTo(context, margin - left, margin - top);
      native.show(context, layout);
    });
    native.unref(layout);
    return image;
  };
}

/** A Buffer's memory lies outside the heap and never moves, so Cairo may hold on to it between calls. */
function blankImage(width: number, height: number): TextImage {
  const size = { width: Math.max(1, Math.floor(width)), height: Math.max(1, Math.floor(height)) };
  return { ...size, pixels: Buffer.from(new ArrayBuffer(size.width * size.height * TEXT_PIXEL_BYTES)) };
}

function spanMarkup({ text, bold, italic, underline, color }: TextSpan): string {
  const attributes = [
    bold && 'weight="bold"',
    italic && 'style="italic"',
    underline && 'underline="single"',
    color !== undefined && `foreground="#${color.toString(16).padStart(6, '0')}"`,
  ];
  const escaped = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  return `<span ${attributes.filter(Boolean).join(' ')}>${escaped}</span>`;
}
