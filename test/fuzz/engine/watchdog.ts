// A thread of the worker, since a case that spins lets nothing else run on its own.
import { writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { CAPPED, type Caps, type Fault } from './protocol.ts';

const POLL_MS = 10;

/** `current` holds the number of the case that is running, or 0. */
const { caps, current } = workerData as { caps: Caps; current: Int32Array };

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function end(kind: Fault['kind'], detail: string): void {
  writeSync(2, `\n${CAPPED} ${kind} ${detail}\n`);
  process.kill(process.pid, 'SIGKILL');
}

let watched = { number: 0, cpuMs: 0, at: 0 };
setInterval(() => {
  const number = Atomics.load(current, 0);
  if (number !== watched.number) watched = { number, cpuMs: cpuMs(), at: performance.now() };
  if (number === 0) return;
  if (process.memoryUsage.rss() > caps.megabytes * 2 ** 20) end('memory', `It took over ${caps.megabytes} MB.`);
  if (cpuMs() - watched.cpuMs > caps.cpuMs) end('hang', `It computed for over ${caps.cpuMs} ms.`);
  if (performance.now() - watched.at > caps.waitMs) end('hang', `It had not ended after ${caps.waitMs} ms.`);
}, POLL_MS);
