import type { Command } from 'commander';
import { printResult, type CommonOptions } from '../command.js';
import { loadCodecList } from '../load-codec-list.js';
import { bashScript } from './bash-script.js';
import { describeCommands } from './command-model.js';
import { fishScript } from './fish-script.js';
import type { Shell } from './shells.js';
import { zshScript } from './zsh-script.js';

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript };

/** The script holds all that it offers, so that pressing Tab never runs acodec. */
export function printCompletion(program: Command, shell: Shell, { codecsXml }: CommonOptions): void {
  const { codecs } = loadCodecList(codecsXml);
  printResult(SCRIPTS[shell](describeCommands(program, codecs)));
}
