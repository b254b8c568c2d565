import { expect, test } from 'vitest';
import { formatSize } from '../../src/cli/size-text.js';

test('a small file does not look empty', () => {
  expect([0, 140, 1000, 52_400, 1_440_000].map(formatSize)).toEqual([
    '0 bytes',
    '140 bytes',
    '1 kB',
    '52 kB',
    '1.4 MB',
  ]);
});
