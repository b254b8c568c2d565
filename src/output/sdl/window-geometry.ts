import type { Size } from '../../media/media-format.js';

/** The largest size of a shape that fits into `bounds`. */
export function fitInto(shape: Size, bounds: Size): Size {
  return scaled(shape, Math.min(bounds.width / shape.width, bounds.height / shape.height));
}

export function scaled({ width, height }: Size, factor: number): Size {
  return { width: Math.max(1, Math.round(width * factor)), height: Math.max(1, Math.round(height * factor)) };
}
