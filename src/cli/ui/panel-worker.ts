import { stripVTControlCharacters } from 'node:util';
import { parentPort, workerData } from 'node:worker_threads';
import { renderToString } from 'ink';
import { createElement } from 'react';
import type { PanelComponent, PanelName, PanelProps } from './panel.js';

const COMPONENTS: { readonly [Name in PanelName]: () => Promise<PanelComponent<PanelProps[Name]>> } = {
  player: async () => (await import('./player-panel.js')).PlayerPanel,
  recorder: async () => (await import('./recorder-panel.js')).RecorderPanel,
};

const component = (await COMPONENTS[workerData as PanelName]()) as PanelComponent<object>;

parentPort!.on('message', (json: string) => {
  const props = JSON.parse(json) as { readonly columns: number };
  const text = renderToString(createElement(component, props), { columns: props.columns });
  const shown = process.env.NO_COLOR ? stripVTControlCharacters(text) : text;
  parentPort!.postMessage(shown === '' ? [] : shown.split('\n'));
});
parentPort!.postMessage('ready');
