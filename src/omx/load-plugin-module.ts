import { stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { describeError } from '../foundation/errors.js';
import type { OMXPlugin } from './omx-plugin.js';
import { PluginGuard } from './plugin-guard.js';
import { pluginKit, type PluginFactory } from './plugin-kit.js';

/** Present in the command's bundle, where import() cannot reach a file: see src/cli/launcher.ts. */
declare const launcherImport: ((url: string) => Promise<unknown>) | undefined;

const importModule = (url: string): Promise<unknown> =>
  typeof launcherImport === 'function' ? launcherImport(url) : import(url);

/** Runs a third-party module. `onFault` hears of each mistake of the module's, besides the rejection that it causes. */
export async function loadPluginModule(path: string, onFault: (message: string) => void): Promise<OMXPlugin> {
  const guard = new PluginGuard(path, onFault);
  const problem = await stat(path).then((stats) => (stats.isFile() ? undefined : 'it is not a file'), describeError);
  if (problem !== undefined) throw guard.fault(`cannot be read: ${problem}`);
  const { default: factory } = await guard.attempt(
    'while loading',
    () => importModule(pathToFileURL(path).href) as Promise<{ readonly default?: unknown }>,
  );
  if (typeof factory !== 'function') throw guard.fault('must export a function as its default');
  return guard.guardPlugin(await guard.attempt('while loading', () => (factory as PluginFactory)(pluginKit)));
}
