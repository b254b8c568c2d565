import type { LibSdl } from './libsdl.js';

const EVENT_BYTES = 56;
const EventType = {
  QUIT: 0x100,
  WINDOW: 0x200,
  KEY_DOWN: 0x300,
  TEXT: 0x303,
  MOUSE_MOTION: 0x400,
  MOUSE_DOWN: 0x401,
} as const;
/** Where each kind of event keeps its fields. */
const Offset = { WINDOW_EVENT: 12, TEXT: 12, BUTTON: 16, CLICKS: 18, KEYCODE: 20, MODIFIERS: 24 } as const;
const TEXT_BYTES = 32;
const WindowEventId = { EXPOSED: 3, SIZE_CHANGED: 6 } as const;
const LEFT_BUTTON = 1;
/** The right Alt key types characters in most layouts, and Windows then reports Ctrl as well. */
const Modifier = { SHIFT: 0x3, CTRL: 0xc0, LEFT_ALT: 0x100, RIGHT_ALT: 0x200 } as const;
/** The code of a key that types nothing is its scancode with this bit. */
const SCANCODE_BIT = 1 << 30;
const SCANCODE_NAMES: Readonly<Record<number, string>> = {
  ...{ 73: 'insert', 74: 'home', 75: 'pageup', 77: 'end', 78: 'pagedown' },
  ...{ 79: 'right', 80: 'left', 81: 'down', 82: 'up', 88: 'enter' },
};
const CHARACTER_NAMES: Readonly<Record<number, string>> = {
  8: 'backspace',
  9: 'tab',
  13: 'enter',
  27: 'escape',
  127: 'delete',
};

export type WindowEvent =
  | { readonly kind: 'key'; readonly name: string }
  | { readonly kind: 'close' | 'exposed' | 'resized' | 'doubleClick' | 'mouseMoved' };

/** Turns SDL's events into the few that a player needs, with keys named as a terminal's are. */
export class WindowEvents {
  private readonly event = Buffer.alloc(EVENT_BYTES);
  /** The latest key has been named, so any text that it also types is not another key. */
  private hasNamedKey = false;

  constructor(private readonly sdl: LibSdl) {}

  *poll(): Generator<WindowEvent> {
    while (this.sdl.pollEvent(this.event)) yield* this.translate(this.event);
  }

  private translate(event: Buffer): WindowEvent[] {
    switch (event.readUInt32LE()) {
      case EventType.QUIT:
        return [{ kind: 'close' }];
      case EventType.WINDOW:
        if (event[Offset.WINDOW_EVENT] === WindowEventId.SIZE_CHANGED) return [{ kind: 'resized' }];
        return event[Offset.WINDOW_EVENT] === WindowEventId.EXPOSED ? [{ kind: 'exposed' }] : [];
      case EventType.MOUSE_MOTION:
        return [{ kind: 'mouseMoved' }];
      case EventType.MOUSE_DOWN:
        return event[Offset.BUTTON] === LEFT_BUTTON && event[Offset.CLICKS]! % 2 === 0 ? [{ kind: 'doubleClick' }] : [];
      case EventType.KEY_DOWN: {
        const name = keyName(event.readInt32LE(Offset.KEYCODE), event.readUInt16LE(Offset.MODIFIERS));
        this.hasNamedKey = name !== undefined;
        return name ? [{ kind: 'key', name }] : [];
      }
      case EventType.TEXT: {
        const [text = ''] = event.toString('utf8', Offset.TEXT, Offset.TEXT + TEXT_BYTES).split('\0');
        return this.hasNamedKey ? [] : Array.from(text, (typed) => ({ kind: 'key', name: typedName(typed) }));
      }
      default:
        return [];
    }
  }
}

const typedName = (character: string): string => (character === ' ' ? 'space' : character);

/** Undefined for a key that is known by the text that it types, which follows the user's layout. */
function keyName(keycode: number, modifiers: number): string | undefined {
  const isCtrl = modifiers & Modifier.CTRL && !(modifiers & Modifier.RIGHT_ALT);
  const prefix = (isCtrl ? 'ctrl+' : '') + (modifiers & Modifier.LEFT_ALT ? 'alt+' : '');
  const isShifted = modifiers & Modifier.SHIFT;
  const name = keycode & SCANCODE_BIT ? SCANCODE_NAMES[keycode ^ SCANCODE_BIT] : CHARACTER_NAMES[keycode];
  if (name) return prefix + (isShifted ? 'shift+' : '') + name;
  if (!prefix || keycode & SCANCODE_BIT || keycode === 0) return undefined;
  const character = String.fromCodePoint(keycode);
  return prefix + typedName(isShifted && !isCtrl ? character.toUpperCase() : character);
}
