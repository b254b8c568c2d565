import { createCipheriv } from 'node:crypto';
import { expect, onTestFinished } from 'vitest';
import { openDataSource } from '../../src/datasource/open-data-source.js';

export const MIB = 1024 * 1024;

/** Bytes that never repeat, and are the same on each run. */
export const noise = (sizeBytes, seed = 0) =>
  createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(sizeBytes));

export async function open(input, { timeoutMs = 60_000, signal } = {}) {
  const source = await openDataSource(input, { signal, patience: { timeoutMs, retryDelaysMs: [0, 1, 1] } });
  onTestFinished(() => source.close());
  return source;
}

export async function readRange(source, position, length) {
  const target = Buffer.alloc(length);
  let filled = 0;
  for (let count; filled < length && (count = await source.readAt(position + filled, target.subarray(filled)));) {
    filled += count;
  }
  return target.subarray(0, filled);
}

export async function expectRange(source, data, position = 0, length = data.length + 1) {
  const bytes = await readRange(source, position, length);
  expect(bytes.equals(data.subarray(position, position + length)), `${length} bytes at ${position}`).toBe(true);
}
