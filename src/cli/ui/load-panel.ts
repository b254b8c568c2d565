import { describeError } from '../../foundation/errors.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import type { Panel, PanelComponent } from './panel.js';

/**
 * Loads ink, which takes a while, and then the component. Undefined if that fails, as it does where WebAssembly is
 * turned off: the plain status then stays.
 */
export async function loadPanel<Props extends object>(
  terminal: Terminal,
  loadComponent: () => Promise<PanelComponent<Props>>,
): Promise<Panel<Props> | undefined> {
  // With this set, ink looks for a debugger and prints its complaint past the Terminal.
  delete process.env.DEV;
  try {
    const { InkPanel } = await import('./ink-panel.js');
    return new InkPanel(terminal, await loadComponent());
  } catch (error) {
    terminal.log(`acodec: warning: the full display is not available: ${describeError(error)}`);
    return undefined;
  }
}
