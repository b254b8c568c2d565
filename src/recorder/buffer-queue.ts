/** A bounded queue between a producer that cannot wait and one consumer. When it is full, the oldest item gives way. */
export class BufferQueue<Item> {
  private readonly items: Item[] = [];
  private waiting: ((item: Item | undefined) => void) | undefined;
  private closed = false;

  /** After `capacity` has been lowered, the queue grows no more, and shrinks as it is read. */
  constructor(public capacity: number) {}

  get length(): number {
    return this.items.length;
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** Gives the item that had to go, if one did. */
  queue(item: Item): Item | undefined {
    if (this.closed) return undefined;
    this.items.push(item);
    this.wake();
    return this.items.length > this.capacity ? this.items.shift() : undefined;
  }

  /** Undefined once the queue is closed and empty. */
  acquire(): Promise<Item | undefined> {
    return new Promise((resolve) => {
      this.waiting = resolve;
      this.wake();
    });
  }

  close(): void {
    this.closed = true;
    this.wake();
  }

  private wake(): void {
    const { waiting } = this;
    if (!waiting || (this.items.length === 0 && !this.closed)) return;
    this.waiting = undefined;
    waiting(this.items.shift());
  }
}
