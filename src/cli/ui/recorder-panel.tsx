import { Box, Text } from 'ink';
import type { ReactElement, ReactNode } from 'react';
import { printable } from '../../foundation/printable.js';
import { decibels, levelText, METER_FLOOR_DB, type RecorderStatus } from '../record/recorder-status.js';
import { formatSize } from '../size-text.js';
import { formatTime } from '../time-text.js';
import { inkColor } from './palette.js';
import type { PanelComponent } from './panel.js';

const BADGES = {
  Recording: { text: ' ● REC    ', color: 'red' },
  Paused: { text: '   PAUSED ', color: 'yellow' },
  Saving: { text: '   SAVING ', color: 'accent' },
} as const;
/** Each colour of the meter, and the level up to which it reaches. */
const ZONES = [
  { color: 'green', upToDb: -12 },
  { color: 'yellow', upToDb: -3 },
  { color: 'red', upToDb: 0 },
] as const;
const MAX_METER_CELLS = 40;
/** What the meter leaves for its figure and the keys. */
const BESIDE_METER_CELLS = 40;

export const RecorderPanel: PanelComponent<RecorderStatus> = (props) => {
  const { phase, fileName, durationUs, sizeBytes, picture, level, columns } = props;
  const badge = BADGES[phase];
  const meterCells = Math.max(8, Math.min(MAX_METER_CELLS, columns - BESIDE_METER_CELLS));
  return (
    <Box flexDirection="column">
      <Row right={printable(fileName)} rightWrap="truncate-start">
        <Text color={inkColor(badge.color)} inverse bold>
          {badge.text}
        </Text>
        <Text bold> {formatTime(durationUs)}</Text>
        {`  ${formatSize(sizeBytes)}`}
        {picture && `  ${Math.round(picture.rate)} fps  `}
        {picture && (
          <Text color={picture.framesDropped > 0 ? inkColor('yellow') : undefined}>
            {picture.framesDropped} dropped
          </Text>
        )}
      </Row>
      <Row right={`space ${phase === 'Paused' ? 'resume' : 'pause'}, q stop and save`} rightWrap="truncate-end">
        {level === undefined ? <Text dimColor>no sound</Text> : <LevelMeter level={level} cells={meterCells} />}
      </Row>
    </Box>
  );
};

interface RowProps {
  readonly children: ReactNode;
  /** It gives way first in a narrow terminal. */
  readonly right: string;
  readonly rightWrap: 'truncate-start' | 'truncate-end';
}

function Row({ children, right, rightWrap }: RowProps): ReactElement {
  return (
    <Box height={1} columnGap={2} overflow="hidden">
      <Box flexShrink={0}>
        <Text wrap="truncate-end">{children}</Text>
      </Box>
      <Box flexGrow={1} justifyContent="flex-end">
        <Text dimColor wrap={rightWrap}>
          {right}
        </Text>
      </Box>
    </Box>
  );
}

function LevelMeter({ level, cells }: { readonly level: number; readonly cells: number }): ReactElement {
  const cellsUpTo = (db: number): number => Math.round((1 - db / METER_FLOOR_DB) * cells);
  const lit = cellsUpTo(decibels(level));
  const ends = ZONES.map(({ upToDb }) => Math.min(lit, cellsUpTo(upToDb)));
  return (
    <Text>
      {ZONES.map(({ color }, index) => (
        <Text key={color} color={inkColor(color)}>
          {'■'.repeat(ends[index]! - (ends[index - 1] ?? 0))}
        </Text>
      ))}
      <Text dimColor>{'·'.repeat(cells - lit)}</Text> {levelText(level).padStart(6)}
    </Text>
  );
}
