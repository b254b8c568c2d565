import type { ALooper } from '../foundation/looper.js';
import type { CodecObserver, OMXComponent } from './omx-component.js';

export interface ComponentContext {
  readonly name: string;
  /** The component's own. */
  readonly looper: ALooper;
  readonly observer: CodecObserver;
  /** Adds a line to the trace. */
  readonly note: (text: string) => void;
}

export type ComponentStatus =
  | { readonly available: true; readonly backend: string }
  /** `reason` is one line, with the remedy where there is one. */
  | { readonly available: false; readonly reason: string };

/** A family of components. Loading it is cheap: each component's own module loads when it is first created. */
export interface OMXPlugin {
  /** The roles that a component can take, or undefined if the plugin has none of that name. */
  rolesOf(name: string): readonly string[] | undefined;
  /** Whether the component could run on this machine. */
  statusOf(name: string): Promise<ComponentStatus>;
  /** Rejects with a MediaError if the component cannot run here. */
  createComponent(context: ComponentContext): Promise<OMXComponent>;
}
