export interface Timed<T> {
  readonly atUs: number;
  readonly item: T;
}

interface Link<T> extends Timed<T> {
  earlier: Link<T> | undefined;
  later: Link<T> | undefined;
}

/** Items in time order, first in first out at equal times. It is a list, since most come and go in front of a few timers. */
export class TimeQueue<T> {
  private first: Link<T> | undefined;
  private last: Link<T> | undefined;

  get next(): Timed<T> | undefined {
    return this.first;
  }

  add(atUs: number, item: T): Timed<T> {
    let earlier = this.last;
    let later: Link<T> | undefined;
    for (; earlier && earlier.atUs > atUs; earlier = earlier.earlier) later = earlier;
    const link = { atUs, item, earlier, later };
    if (earlier) earlier.later = link;
    else this.first = link;
    if (later) later.earlier = link;
    else this.last = link;
    return link;
  }

  /** Does nothing if it has left already. */
  remove(entry: Timed<T>): void {
    const link = entry as Link<T>;
    const { earlier, later } = link;
    if (earlier) earlier.later = later;
    else if (link === this.first) this.first = later;
    else return;
    if (later) later.earlier = earlier;
    else this.last = earlier;
    link.earlier = link.later = undefined;
  }

  /** Removes and returns the earliest item, if its time has come. */
  takeDue(nowUs: number): T | undefined {
    const { first } = this;
    if (!first || first.atUs > nowUs) return undefined;
    this.remove(first);
    return first.item;
  }
}
