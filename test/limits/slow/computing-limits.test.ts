import { setTimeout as sleep } from 'node:timers/promises';
import { IMAGE_TIME } from '../../../libs/files/limits.ts';
import { COMPILE_CPU } from '../../../libs/functions/limits.ts';
import { Child } from '../../support/child.ts';

// Both limits go by the clock while the work runs. So brief work takes as long as a test likes if its process is suspended.

/** The outcome of work that has `ms` behind it, and a fraction of a second to go. */
async function outcomeAfter(limit: string, ms: number) {
  const child = new Child(process.execPath, ['test/limits/slow/stalled-work.fixture.js', limit]);
  await child.printed(/^\d+\n/);
  await sleep(ms - Number.parseInt(child.stdout));
  child.process.kill('SIGCONT');
  await child.exited;
  return child.output.replace(/^\d+\n/, '');
}

const TO_FINISH_MS = 2000;

// Each ends before the next starts, so that none has to share the processor with another's start.
test.each([
  ['compileCpu', COMPILE_CPU.max - TO_FINISH_MS, /^done$/],
  // It is stopped a second after its figure.
  ['compileCpu', COMPILE_CPU.max + 1200, /^422 .*compileCpu/],
  ['imageTime', IMAGE_TIME.max * 1000 - TO_FINISH_MS, /^done$/],
  ['imageTime', IMAGE_TIME.max * 1000 + 500, /^400 .*imageTime/],
])('%s meets work that goes on after %i ms', async (name, ms, expected) => {
  expect(await outcomeAfter(name, ms)).toMatch(expected);
});
