export interface Timed<T> {
  readonly atUs: number;
  readonly item: T;
}

/** Items in time order, first in first out at equal times. */
export class TimeQueue<T> {
  private readonly entries: Timed<T>[] = [];

  get next(): Timed<T> | undefined {
    return this.entries[0];
  }

  add(atUs: number, item: T): Timed<T> {
    const entry = { atUs, item };
    let index = this.entries.length;
    while (index > 0 && this.entries[index - 1]!.atUs > atUs) index--;
    if (index === this.entries.length) this.entries.push(entry);
    else this.entries.splice(index, 0, entry);
    return entry;
  }

  remove(entry: Timed<T>): void {
    const index = this.entries.indexOf(entry);
    if (index >= 0) this.entries.splice(index, 1);
  }

  removeWhere(matches: (item: T) => boolean): void {
    for (const entry of this.entries.filter(({ item }) => matches(item))) this.remove(entry);
  }

  /** Removes and returns the earliest item, if its time has come. */
  takeDue(nowUs: number): T | undefined {
    return this.next !== undefined && this.next.atUs <= nowUs ? this.entries.shift()?.item : undefined;
  }
}
