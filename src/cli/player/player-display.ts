import { once } from 'node:events';
import { printable } from '../../foundation/printable.js';
import type { MouseEvent } from '../../output/terminal/mouse.js';
import type { Terminal } from '../../output/terminal/terminal.js';
import { loadPanel } from '../ui/load-panel.js';
import type { Panel } from '../ui/panel.js';
import { figuresSheet } from './figures-sheet.js';
import { keyHelp, type SheetName } from './key-table.js';
import type { OpenItem } from './open-item.js';
import type { PictureOutput } from './picture-output.js';
import { pipelineSheet } from './pipeline-sheet.js';
import {
  playerStatus,
  sheetLines,
  statusLine,
  type PlayerPanelProps,
  type Sheet,
  type Sheets,
} from './player-status.js';
import type { PlaylistPlayer } from './playlist-player.js';
import { Spectrum, SPECTRUM_FRAMES } from './spectrum.js';
import { statusRows } from './status-rows.js';

const INTERVAL_MS = { status: 200, spectrum: 50 };
/** An input that opens sooner than this shows no status for it. */
export const SLOW_OPENING_MS = 300;
const NOTICE_MS = 2000;
const FIGURES_MS = 500;
/** The bar lies above the last row. */
const BAR_ROW_FROM_BOTTOM = 1;
/** How much of the rows that a panel may take goes to the spectrum. */
const SPECTRUM_SHARE = { alone: 0.6, besideMore: 0.2 };

/** On a screen that draws pictures it takes the same two rows as the status, so that the picture keeps its size. */
export function showPlain(terminal: Terminal, line: string): void {
  if (terminal.canDraw) terminal.setPanel(['', printable(line).slice(0, terminal.columns)]);
  else terminal.setStatus(() => line);
}

/** Shows how playback is going. ink is loaded for the first sheet, or for the view of sound without a picture. */
export class PlayerDisplay {
  private panel: Panel<PlayerPanelProps> | undefined;
  private isLoadingPanel = false;
  private readonly spectrum = new Spectrum();
  private notice: { readonly text: () => string; readonly untilMs: number } | undefined;
  private sheetName: SheetName | undefined;
  private figures: { readonly sheet: Sheet; readonly untilMs: number } | undefined;
  private activeAtMs = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private showsCover = false;
  private isDragging = false;
  private isClosed = false;

  constructor(
    private readonly terminal: Terminal,
    private readonly list: PlaylistPlayer,
    private readonly picture: PictureOutput,
    private readonly outputNames: () => string[],
  ) {
    list.started.add((open) => void this.introduce(open));
    picture.moved.add(() => void (list.current?.isActive && this.introduce(list.current)));
    this.refresh();
  }

  /** Text that is given as a function is kept up to date while it shows. */
  notify(text: string | (() => string)): void {
    this.notice = { text: typeof text === 'string' ? () => text : text, untilMs: performance.now() + NOTICE_MS };
    this.picture.window?.showMessage(this.notice.text());
    this.refresh();
  }

  /** The window has no status row. */
  showPositionInWindow(): void {
    const { phase, time } = playerStatus(this.list, this.list.current!, undefined, 0);
    this.picture.window?.showMessage(phase === 'Paused' ? `${phase}  ${time}` : time);
  }

  toggleSheet(name: SheetName): void {
    this.sheetName = this.sheetName === name ? undefined : name;
    if (!this.panel) void this.loadInk().then(() => this.refresh());
  }

  closeSheet(): void {
    this.sheetName = undefined;
  }

  /** How far along the progress bar a click or a drag points, from 0 to 1. Undefined if it is not on the bar. */
  barShareAt({ action, column, rowFromBottom }: MouseEvent): number | undefined {
    if (action === 'press') this.isDragging = rowFromBottom === BAR_ROW_FROM_BOTTOM;
    const { columns = 1 } = this.terminal;
    // The first cell is the very start, and any other its own middle.
    return this.isDragging ? Math.min(column && column + 0.5, columns - 0.5) / columns : undefined;
  }

  refresh(): void {
    const { terminal, list } = this;
    const { columns } = terminal;
    clearTimeout(this.timer);
    if (this.isClosed || (columns === undefined && !this.picture.window)) return;
    const open = list.current;
    const showsSound = !!this.panel && !!open?.isActive && !open.player.hasVideo && !this.sheetName;
    const isLively = showsSound && open.player.state === 'Started';
    this.timer = setTimeout(() => this.refresh(), isLively ? INTERVAL_MS.spectrum : INTERVAL_MS.status);
    const nowMs = performance.now();
    if (open?.isActive) this.activeAtMs = nowMs;
    if (!open || (!open.isActive && nowMs < this.activeAtMs + SLOW_OPENING_MS)) return;
    const sheets = this.currentSheets(open, nowMs);
    this.picture.window?.showSheet(sheetLines(sheets));
    if (columns === undefined) return;
    const notice = this.notice && nowMs < this.notice.untilMs ? this.notice.text() : undefined;
    const status = playerStatus(list, open, notice, columns);
    if (!terminal.canDraw) return showPlain(terminal, statusLine(status));
    const below = statusRows(status, columns, terminal.fillColumns);
    if (!this.panel) return terminal.setPanel(below);
    const tags = showsSound ? tagLines(open) : undefined;
    this.panel.update({ ...sheets, tags }, { above: showsSound ? this.drawSpectrum(open, columns) : [], below });
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
    this.panel?.close();
    this.terminal.setPanel(undefined);
    this.terminal.setStatus(undefined);
  }

  private async introduce(open: OpenItem): Promise<void> {
    if (this.terminal.columns === undefined && !this.picture.window) return;
    this.picture.window?.setTitle(open.title);
    const { player } = open;
    this.refresh();
    if (player.hasVideo && !open.hasShownFrame)
      await Promise.race([once(player, 'renderingStart').catch(() => undefined), open.ended]);
    if (!open.isActive) return;
    await open.readMetadata();
    this.picture.window?.setTitle(open.title);
    const [showsCover] = player.hasVideo ? [false] : await Promise.all([this.picture.showCover(open), this.loadInk()]);
    this.showsCover = showsCover;
    this.refresh();
  }

  private async loadInk(): Promise<void> {
    if (this.isLoadingPanel || !this.terminal.canDraw) return;
    this.isLoadingPanel = true;
    this.panel = await loadPanel(this.terminal, 'player');
  }

  private currentSheets(open: OpenItem, nowMs: number): Sheets {
    return {
      keys: this.sheetName === 'keys' ? keyHelp() : undefined,
      figures: this.sheetName === 'figures' ? this.currentFigures(open, nowMs) : undefined,
      pipeline: this.sheetName === 'pipeline' ? pipelineSheet(open.player) : undefined,
    };
  }

  private currentFigures({ player }: OpenItem, nowMs: number): Sheet {
    if (!this.figures || nowMs > this.figures.untilMs) {
      this.figures = { sheet: figuresSheet(player, this.outputNames()), untilMs: nowMs + FIGURES_MS };
    }
    return this.figures.sheet;
  }

  /** Its rows change too often to pass through React. */
  private drawSpectrum({ player }: OpenItem, columns: number): readonly string[] {
    const isAlone = this.picture.isOnTerminal && !this.showsCover;
    const rows = Math.floor(this.terminal.maxPanelRows * SPECTRUM_SHARE[isAlone ? 'alone' : 'besideMore']);
    const sound = player.state === 'Started' ? player.glimpseSound(SPECTRUM_FRAMES) : undefined;
    return this.spectrum.draw(sound, columns, rows, !process.env.NO_COLOR);
  }
}

function tagLines({ title, metadata: { tags } }: OpenItem): PlayerPanelProps['tags'] {
  const album = [tags.get('album'), tags.get('date')?.slice(0, 4)].filter(Boolean).join(', ');
  return { title, artist: tags.get('artist') ?? tags.get('album_artist') ?? '', album };
}
