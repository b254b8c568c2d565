import type { Direction } from '../playlist/playlist.js';

export type SheetName = 'keys' | 'figures' | 'pipeline';

/** What a key can ask for. One that cannot be done just now throws, or rejects, with the reason. */
export interface KeyActions {
  togglePause(): void;
  /** A key frame within `slackSeconds` of the target will do, since it shows at once. */
  seekBy(seconds: number, slackSeconds?: number): void;
  /** From 0 to 1. */
  seekToShare(share: number): void;
  stepFrame(direction: Direction): void;
  stepChapter(direction: Direction): Promise<void>;
  skip(direction: Direction): void;
  changeVolume(percent: number): void;
  toggleMute(): void;
  scaleSpeed(factor: number): void;
  setSpeed(speed: number): void;
  cycleAudioTrack(): Promise<void>;
  changeAudioDelay(seconds: number): void;
  cycleSubtitles(direction: Direction): Promise<void>;
  toggleSubtitles(): void;
  markLoop(): void;
  toggleLoop(): void;
  movePicture(): Promise<void>;
  toggleFullScreen(): Promise<void>;
  takeScreenshot(): Promise<void>;
  toggleSheet(name: SheetName): void;
  closeSheet(): void;
  quit(): void;
}

type Action = (controls: KeyActions) => void | Promise<void>;

interface KeyRow {
  readonly help: string;
  /** By the names that Terminal gives to keys. A list keeps digits in their order, as an object would not. */
  readonly keys: readonly (readonly [key: string, action: Action])[];
}

const QUIT_KEY = 'q';

const row = (help: string, ...keys: KeyRow['keys']): KeyRow => ({ help, keys });

/** mpv's keys. The actions, the `?` panel and `--help` all come from here. */
// prettier-ignore
const KEY_TABLE: readonly KeyRow[] = [
  row('pause', ['space', (c) => c.togglePause()]),
  row('seek 5 s', ['left', (c) => c.seekBy(-5, 2)], ['right', (c) => c.seekBy(5, 2)]),
  row('seek 60 s', ['down', (c) => c.seekBy(-60, 10)], ['up', (c) => c.seekBy(60, 10)]),
  row('exactly 1 s', ['shift+left', (c) => c.seekBy(-1)], ['shift+right', (c) => c.seekBy(1)]),
  row('to the start', ['home', (c) => c.seekToShare(0)]),
  row('step a frame', [',', (c) => c.stepFrame(-1)], ['.', (c) => c.stepFrame(1)]),
  row('chapter', ['pagedown', (c) => c.stepChapter(-1)], ['pageup', (c) => c.stepChapter(1)]),
  row('previous, next', ['<', (c) => c.skip(-1)], ['>', (c) => c.skip(1)]),
  row('volume', ['9', (c) => c.changeVolume(-5)], ['0', (c) => c.changeVolume(5)]),
  row('mute', ['m', (c) => c.toggleMute()]),
  row('speed by 10%', ['[', (c) => c.scaleSpeed(1 / 1.1)], [']', (c) => c.scaleSpeed(1.1)]),
  row('half, double', ['{', (c) => c.scaleSpeed(1 / 2)], ['}', (c) => c.scaleSpeed(2)]),
  row('normal speed', ['backspace', (c) => c.setSpeed(1)]),
  row('audio track', ['#', (c) => c.cycleAudioTrack()]),
  row('audio delay', ['-', (c) => c.changeAudioDelay(-0.1)], ['+', (c) => c.changeAudioDelay(0.1)]),
  row('subtitle track', ['J', (c) => c.cycleSubtitles(-1)], ['j', (c) => c.cycleSubtitles(1)]),
  row('hide subtitles', ['v', (c) => c.toggleSubtitles()]),
  row('A-B loop', ['l', (c) => c.markLoop()]),
  row('loop the item', ['L', (c) => c.toggleLoop()]),
  row('window', ['w', (c) => c.movePicture()]),
  row('full screen', ['f', (c) => c.toggleFullScreen()]),
  row('screenshot', ['s', (c) => c.takeScreenshot()]),
  row('figures', ['i', (c) => c.toggleSheet('figures')]),
  row('pipeline', ['d', (c) => c.toggleSheet('pipeline')]),
  row('keys', ['?', (c) => c.toggleSheet('keys')]),
  row('close a panel', ['escape', (c) => c.closeSheet()]),
  row('quit', [QUIT_KEY, (c) => c.quit()]),
];

/** Keys that do what another does, and are not listed. */
const ALIASES = new Map(
  Object.entries({
    ...{ p: 'space', Q: 'q', I: 'i', enter: '>' },
    ...{ '/': '9', '*': '0', wheeldown: '9', wheelup: '0' },
    ...{ '=': '+', 'ctrl++': '+', 'ctrl+=': '+', 'ctrl+-': '-' },
  }),
);

const ACTIONS = new Map(KEY_TABLE.flatMap(({ keys }) => keys));
const SHORT_NAMES: Readonly<Record<string, string>> = {
  escape: 'Esc',
  pageup: 'PgUp',
  pagedown: 'PgDn',
  'shift+right': 'Right',
};

export function actionFor(key: string): Action | undefined {
  return ACTIONS.get(ALIASES.get(key) ?? key);
}

export function isQuitKey(key: string): boolean {
  return (ALIASES.get(key) ?? key) === QUIT_KEY;
}

export function keyHelp(): [keys: string, help: string][] {
  return KEY_TABLE.map(({ keys, help }) => [keys.map(([key]) => keyLabel(key)).join(' '), help]);
}

function keyLabel(key: string): string {
  return SHORT_NAMES[key] ?? (key.length === 1 ? key : key.replace(/\b[a-z]/g, (letter) => letter.toUpperCase()));
}
