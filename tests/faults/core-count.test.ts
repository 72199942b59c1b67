import { createJobPool } from 'heddle/graph';
import { expect, test, vi } from 'vitest';
import { coreCount } from '#host/workers/host';

vi.mock('#host/workers/host', { spy: true });

test.each([
  [1, 1],
  [128, 8],
])('a host that reports %i cores starts %i workers', async (cores, workers) => {
  vi.mocked(coreCount).mockReturnValueOnce(cores);
  const pool = await createJobPool();
  await pool.dispose();
  expect([pool.mode, pool.workers]).toEqual(['threaded', workers]);
});
