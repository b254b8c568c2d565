import type { OutputKind, OutputRegistry } from '../../output/output-registry.js';
import { UsageError } from '../command.js';
import { suggestion } from '../suggest.js';

/** mpv's name for `blocks`. */
const MPV_BLOCKS = 'tct';

export interface OutputChoice<Output> {
  readonly kind: OutputKind<Output>;
  /** Empty for an output that takes none. */
  readonly file: string;
}

/** Reads the value of --vo or --ao. */
export function chooseOutput<Output>(
  flag: string,
  value: string,
  registry: OutputRegistry<Output>,
): OutputChoice<Output> {
  const [name = '', ...rest] = value.split(':');
  const file = rest.join(':');
  const kind = Object.hasOwn(registry, name) ? registry[name] : undefined;
  if (kind && Boolean(kind.takesFile) === Boolean(file)) return { kind, file };
  const choices = Object.entries(registry).map(([choice, { takesFile }]) => (takesFile ? `${choice}:FILE` : choice));
  const hint = kind ? '' : suggestion(name === MPV_BLOCKS ? 'blocks' : name, Object.keys(registry));
  throw new UsageError(`${flag} ${value} is not one of ${choices.join(', ')}${hint}`);
}
