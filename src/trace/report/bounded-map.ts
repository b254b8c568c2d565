/** A map whose keys come from a trace, which therefore must not decide its size. */
export class BoundedMap<Key, Value> extends Map<Key, Value> {
  constructor(private readonly maxSize: number) {
    super();
  }

  /** The value of a key, which is created if there is none. Undefined if there is no room for it either. */
  obtain(key: Key, create: () => Value): Value | undefined {
    let value = this.get(key);
    if (value === undefined && this.size < this.maxSize) this.set(key, (value = create()));
    return value;
  }
}
