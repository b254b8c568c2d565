import { printable } from '../foundation/printable.js';

export interface WarningOptions {
  /** Hears of what is wrong but survived, a printable line at a time. The default is `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

/** @internal */
export function warningListener({ onWarning }: WarningOptions): (message: string) => void {
  return (message) => {
    if (onWarning) onWarning(printable(message));
    else process.emitWarning(printable(message), 'AcodecWarning');
  };
}
