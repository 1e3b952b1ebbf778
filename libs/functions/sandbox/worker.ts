import { on } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { Machine } from './machine.ts';
import type { FromThread, ToThread } from './protocol.ts';

// The entry point of a thread. It does one task at a time.

if (!parentPort) throw new Error('This file runs only as a worker thread');
const port = parentPort;
const post = (message: FromThread): void => port.postMessage(message);

// The engine asks this thread's Date for the time zone, which must not be the host's.
Date.prototype.getTimezoneOffset = (): number => 0;

let spare = await Machine.prepare(post);
let running: Machine | undefined;
post({ kind: 'ready' });

for await (const [message] of on(port, 'message') as AsyncIterable<[ToThread]>) {
  const outcome = await handle(message);
  if (!outcome) continue;
  post(outcome);
  if (!running) continue;
  running = undefined;
  spare = await Machine.prepare(post);
}

/** Gives the last word on the task, once there is one. */
async function handle(message: ToThread): Promise<FromThread | undefined> {
  switch (message.kind) {
    case 'compile':
      return (await import('./compile.ts')).compile(message.source);
    case 'run':
      running = spare;
      return running.start(message);
    case 'reply':
      // One may come for a call that has ended, and then always before the next task.
      return running?.deliver(message);
    case 'cancel':
      return { kind: 'cancelled' };
  }
}
