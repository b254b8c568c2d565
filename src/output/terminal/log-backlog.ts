const FIRST_LINES_KEPT = 200;
const LAST_LINES_KEPT = 800;

/** Log lines that wait to be printed. Of too many, it keeps the first and the last. */
export class LogBacklog {
  private readonly first: string[] = [];
  private readonly last: string[] = [];
  private leftOut = 0;

  add(line: string): void {
    (this.first.length < FIRST_LINES_KEPT ? this.first : this.last).push(line);
    if (this.last.length <= LAST_LINES_KEPT) return;
    this.last.shift();
    this.leftOut++;
  }

  take(): string[] {
    const count = this.leftOut === 1 ? '1 line' : `${this.leftOut} lines`;
    const gap = this.leftOut > 0 ? [`[${count} left out; redirect standard error to keep them all]`] : [];
    this.leftOut = 0;
    return [...this.first.splice(0), ...gap, ...this.last.splice(0)];
  }
}
