/**
 * An array that is only its address: it has no length, and no index is checked. Whoever takes an index from a stream
 * bounds it first.
 */
@final
@unmanaged
export class Span<T> {
  [key: number]: T;

  // @inline
  @operator('[]')
  get(index: i32): T {
    return load<T>(this.addressOf(index));
  }

  // @inline
  @operator('[]=')
  set(index: i32, value: T): void {
    store<T>(this.addressOf(index), value);
  }

  // @inline
  addressOf(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<T>());
  }

  /** The same memory, from `index` on. */
  // @inline
  from(index: i32): Span<T> {
    return changetype<Span<T>>(this.addressOf(index));
  }

  /** The 16 bytes from `index` on. */
  // @inline
  vector(index: i32): v128 {
    return v128.load(this.addressOf(index));
  }

  // @inline
  setVector(index: i32, value: v128): void {
    v128.store(this.addressOf(index), value);
  }

  // @inline
  clear(count: i32): void {
    memory.fill(this.addressOf(0), 0, (<usize>count) << alignof<T>());
  }

  /** The two may overlap. */
  // @inline
  copy(source: Span<T>, count: i32): void {
    memory.copy(this.addressOf(0), source.addressOf(0), (<usize>count) << alignof<T>());
  }
}

/** All zeros. Nothing is freed before the instance is, so this is for setting up, never for a packet. */
export function allocate<T>(count: i32): Span<T> {
  return changetype<Span<T>>(heap.alloc((<usize>count) << alignof<T>()));
}

// @inline
export function spanOf<T>(values: StaticArray<T>): Span<T> {
  return changetype<Span<T>>(values);
}

/** Memory for something whose size the stream decides. It doubles, so it never takes four times the largest need. */
export class Room<T> {
  items: Span<T> = allocate<T>(0);
  private capacity: i32 = 0;

  /** Keeps what is there. */
  fit(count: i32): Span<T> {
    if (count > this.capacity) {
      const capacity = max(count, 2 * this.capacity);
      const larger = allocate<T>(capacity);
      larger.copy(this.items, this.capacity);
      this.items = larger;
      this.capacity = capacity;
    }
    return this.items;
  }
}
