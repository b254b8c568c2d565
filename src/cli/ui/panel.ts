import type { FunctionComponent } from 'react';

/** An ink component in the rows under the picture. It shows nothing before its first `update`. */
export interface Panel<Props> {
  update(props: Props): void;
  close(): void;
}

/** A component is drawn from its props alone, with the width of the screen. Text in them must be `printable`. */
export type PanelComponent<Props> = FunctionComponent<Props & { readonly columns: number }>;
