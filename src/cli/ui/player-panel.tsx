import { Box, Text } from 'ink';
import type { ReactElement } from 'react';
import { printableExcerpt } from '../../foundation/printable.js';
import type { PipelineRow, PlayerPanelProps, Sheet } from '../player/player-status.js';
import { inkColor } from './palette.js';
import type { PanelComponent } from './panel.js';

const KEY_GAP = 3;

export const PlayerPanel: PanelComponent<PlayerPanelProps> = ({ keys, figures, pipeline, tags, columns }) => (
  <Box flexDirection="column" width={columns}>
    {keys && <KeySheet keys={keys} columns={columns} />}
    {figures && <Rows rows={figures} />}
    {pipeline && <PipelineRows rows={pipeline} />}
    {tags && (
      <Box flexDirection="column" alignItems="center" marginTop={1}>
        <Text bold wrap="truncate-end">
          {printableExcerpt(tags.title)}
        </Text>
        <Text wrap="truncate-end">
          {printableExcerpt(tags.artist) || ' '}
          {tags.album && <Text dimColor>{`${tags.artist && '  ·  '}${printableExcerpt(tags.album)}`}</Text>}
        </Text>
      </Box>
    )}
  </Box>
);

/** In as few rows as the width allows. */
function KeySheet({ keys, columns }: { readonly keys: Sheet; readonly columns: number }): ReactElement {
  const split = (rowCount: number): Sheet[] =>
    Array.from({ length: Math.ceil(keys.length / rowCount) }, (_, at) =>
      keys.slice(at * rowCount, (at + 1) * rowCount),
    );
  const widthOf = (parts: Sheet[]): number =>
    parts.reduce((sum, rows) => sum + longest(rows, 0) + 1 + longest(rows, 1) + KEY_GAP, -KEY_GAP);
  let rowCount = 1;
  while (rowCount < keys.length && widthOf(split(rowCount)) > columns) rowCount++;
  return (
    <Box columnGap={KEY_GAP}>
      {split(rowCount).map((rows, index) => (
        <Rows key={index} rows={rows} />
      ))}
    </Box>
  );
}

function Rows({ rows }: { readonly rows: Sheet }): ReactElement {
  return (
    <Box flexDirection="column">
      {rows.map(([label, text], index) => (
        <Text key={index} wrap="truncate-end">
          <Text color={inkColor('accent')} bold>
            {label.padEnd(longest(rows, 0))}
          </Text>{' '}
          {printableExcerpt(text)}
        </Text>
      ))}
    </Box>
  );
}

function PipelineRows({ rows }: { readonly rows: readonly PipelineRow[] }): ReactElement {
  const labelWidth = Math.max(...rows.map(({ label }) => label.length));
  return (
    <Box flexDirection="column">
      {rows.map(({ label, spans, wraps }, rowIndex) => (
        <Box key={rowIndex}>
          <Box width={labelWidth + 1} flexShrink={0}>
            <Text color={inkColor('accent')} bold={!label.startsWith(' ')}>
              {label}
            </Text>
          </Box>
          <Text wrap={wraps ? 'wrap' : 'truncate-end'}>
            {spans.map(({ text, color, isCell }, index) => (
              <Text key={index} color={color && inkColor(color)} inverse={isCell}>
                {printableExcerpt(text)}
              </Text>
            ))}
          </Text>
        </Box>
      ))}
    </Box>
  );
}

function longest(rows: Sheet, part: 0 | 1): number {
  return Math.max(...rows.map((row) => row[part].length));
}
