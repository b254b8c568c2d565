// Writes docs/commands.md from the commander definitions. With --check, only tells whether it is current.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { program } from '../src/cli/program.js';
import { packagePath } from '../src/foundation/package-path.js';

const PAGE = packagePath('docs', 'commands.md');
const INTRODUCTION = `# Commands

<!-- Generated from the command definitions by \`npm run docs\`. Edit those, not this page. -->

\`acodec COMMAND --help\` prints the same. The exit code is 0 for done or quit, 1 for a failure, 2 for wrong usage and 130
for interrupted playback.`;

const help = program.createHelp();
const prose = (text: string): string => text.replace(/[\\|<*_[`]/g, '\\$&');
const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``;
const block = (text: string): string => `\`\`\`\n${text}\n\`\`\``;
const table = (heading: string, rows: readonly string[][]): string =>
  [[heading, 'Meaning'], ['-', '-'], ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** The keys and examples, which commander gives only as a part of the printed help. */
function textAfterHelp(command: Command): string {
  let printed = '';
  command.configureOutput({ writeOut: (text) => (printed += text), getOutHasColors: () => false }).outputHelp();
  return printed.slice(command.helpInformation().length).trim();
}

function section(command: Command): string[] {
  const rows = [
    ...command.registeredArguments.map((operand) => [help.argumentTerm(operand), help.argumentDescription(operand)]),
    ...command.options.filter(({ hidden }) => !hidden).map((option) => [option.flags, help.optionDescription(option)]),
  ];
  return [
    `## ${command.name()}`,
    `${prose(command.description().replace(/^./, (first) => first.toUpperCase()))}.`,
    block(help.commandUsage(command)),
    table(
      'Argument or flag',
      rows.map(([term = '', meaning = '']) => [code(term), prose(meaning)]),
    ),
    block(textAfterHelp(command)),
  ];
}

const overview = program.commands.map((command) => [
  `[${code(command.name())}](#${command.name()})`,
  prose(command.description()),
]);
const source = [INTRODUCTION, table('Command', overview), ...program.commands.flatMap(section)].join('\n\n');
const page = await format(source, { ...(await resolveConfig(PAGE)), filepath: PAGE });
if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, page);
} else if (readFileSync(PAGE, 'utf8') !== page) {
  console.error('docs/commands.md is out of date; run npm run docs');
  process.exitCode = 1;
}
