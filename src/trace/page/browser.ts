/** The part of the DOM that the page uses. TypeScript's own DOM library would give its globals to the whole program. */
export interface Browser extends EventSource {
  readonly document: {
    title: string;
    readonly body: Element;
    getElementById(id: string): Element;
    createElement(tag: string): Element;
  };
  readonly devicePixelRatio: number;
  readonly innerWidth: number;
  readonly innerHeight: number;
  getComputedStyle(element: Element): { getPropertyValue(name: string): string };
  matchMedia(query: string): EventSource;
  requestAnimationFrame(draw: () => void): void;
  readonly ResizeObserver: new (onResize: () => void) => { observe(element: Element): void };
}

interface EventSource {
  addEventListener(type: string, listener: (event: InputEvent) => void, options?: { passive: boolean }): void;
}

/** The members of pointer, wheel and key events together. */
export interface InputEvent {
  readonly clientX: number;
  readonly clientY: number;
  readonly pointerId: number;
  readonly button: number;
  readonly deltaX: number;
  readonly deltaY: number;
  readonly deltaMode: number;
  readonly key: string;
  readonly ctrlKey: boolean;
  readonly metaKey: boolean;
  readonly altKey: boolean;
  readonly shiftKey: boolean;
  preventDefault(): void;
}

/** It has no `innerHTML` on purpose: text from a trace goes in as text. */
export interface Element extends EventSource {
  textContent: string;
  className: string;
  title: string;
  hidden: boolean;
  readonly style: Record<'width' | 'height' | 'left' | 'top' | 'marginLeft' | 'background', string>;
  readonly dataset: Record<string, string>;
  append(...children: (Element | string)[]): void;
  replaceChildren(...children: (Element | string)[]): void;
  getBoundingClientRect(): Record<'left' | 'top' | 'width' | 'height', number>;
  setPointerCapture(pointerId: number): void;
  scrollIntoView(): void;
}

export interface Canvas extends Element {
  width: number;
  height: number;
  getContext(kind: '2d'): Pen;
}

export interface Pen {
  fillStyle: string;
  strokeStyle: string;
  font: string;
  textAlign: 'left' | 'right';
  textBaseline: 'middle';
  globalAlpha: number;
  lineWidth: number;
  scale(x: number, y: number): void;
  translate(x: number, y: number): void;
  save(): void;
  restore(): void;
  fillRect(x: number, y: number, width: number, height: number): void;
  strokeRect(x: number, y: number, width: number, height: number): void;
  fillText(text: string, x: number, y: number): void;
  measureText(text: string): { readonly width: number };
}
