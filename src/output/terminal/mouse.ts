/** `press` and `drag` are of the left button. */
export interface MouseEvent {
  readonly action: 'press' | 'drag' | 'wheelup' | 'wheeldown';
  /** Both count from 0. */
  readonly column: number;
  readonly rowFromBottom: number;
}

const ACTIONS: Readonly<Record<number, MouseEvent['action']>> = {
  0: 'press',
  32: 'drag',
  64: 'wheelup',
  65: 'wheeldown',
};
const SGR_REPORT = /^.\[<(\d+);(\d+);(\d+)([Mm])$/;
/** A terminal that lacks the SGR form sends each number as a byte, with this added. */
const BYTE_OFFSET = 32;

export function isMouseReport(report: string): boolean {
  return report.startsWith('[M', 1) || SGR_REPORT.test(report);
}

/** Undefined for a release and for the other buttons. */
export function readMouseReport(report: string, screenRows: number): MouseEvent | undefined {
  const sgr = SGR_REPORT.exec(report);
  const [button = -1, column = 1, row = 1] = sgr
    ? sgr.slice(1, 4).map(Number)
    : [3, 4, 5].map((at) => report.charCodeAt(at) - BYTE_OFFSET);
  const action = sgr?.[4] === 'm' ? undefined : ACTIONS[button];
  return action && { action, column: Math.max(0, column - 1), rowFromBottom: screenRows - row };
}
