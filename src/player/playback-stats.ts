/** Counts since the player was made. */
export interface PlaybackStats {
  framesRendered: number;
  /** Late for the screen, passed over by a slow Surface, or not decoded in order to catch up. */
  framesDropped: number;
  audioUnderruns: number;
  /** Damaged ones, by the components that count them. A component's are added when it is released. */
  packetsConcealed: number;
  /** Each component that was used, and what it ran on. */
  readonly backends: Map<string, string>;
}

export function emptyStats(): PlaybackStats {
  return { framesRendered: 0, framesDropped: 0, audioUnderruns: 0, packetsConcealed: 0, backends: new Map() };
}
