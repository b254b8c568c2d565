/** Mid tones of the 256 colours, which read on white as on black. A terminal's own yellow and cyan vanish on white. */
export const PALETTE = { accent: 32, green: 34, yellow: 172, magenta: 169, red: 196, gray: 244 } as const;

export type ColorName = keyof typeof PALETTE;

export const inkColor = (name: ColorName): string => `ansi256(${PALETTE[name]})`;
