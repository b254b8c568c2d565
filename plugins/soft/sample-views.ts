/** More lengths than a stream's packets usually decode to. */
const MAX_VIEWS = 16;

/** Views of the start of some floats, which are kept so that a packet need not make one. */
export class SampleViews {
  private readonly views = new Map<number, Float32Array>();

  constructor(readonly all: Float32Array) {}

  first(count: number): Float32Array {
    let view = this.views.get(count);
    if (view) return view;
    if (this.views.size === MAX_VIEWS) this.views.clear();
    this.views.set(count, (view = this.all.subarray(0, count)));
    return view;
  }
}
