// The process that runs cases. A thread would not do: V8 ends the whole process for some failed allocations.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { loadTarget } from '../targets/index.ts';
import type { Answer, Caps, Order, Outcome } from './protocol.ts';
import { isRefusal } from './target.ts';

const caps = JSON.parse(process.argv[2] ?? '') as Caps;
const current = new Int32Array(new SharedArrayBuffer(4));
const watching = once(new Worker(new URL('watchdog.js', import.meta.url), { workerData: { caps, current } }), 'online');
let cases = 0;

async function obey({ target: name, input }: Order): Promise<Outcome> {
  const [target] = await Promise.all([loadTarget(name), watching]);
  if (!input) {
    await target.prepare?.();
    return 'accepted';
  }
  Atomics.store(current, 0, ++cases);
  try {
    return await target.run(Buffer.from(input));
  } catch (error) {
    if (isRefusal(error)) return 'refused';
    return { kind: 'exception', detail: (error instanceof Error && error.stack) || String(error) };
  } finally {
    Atomics.store(current, 0, 0);
  }
}

/** An answer is out before the next case begins, so a death is that of the first case with none. */
async function answer(order: Order): Promise<void> {
  const started = performance.now();
  const message: Answer = { outcome: await obey(order), ms: performance.now() - started };
  await new Promise((resolve) => process.send?.(message, resolve));
}

let line = Promise.resolve();
process.on('message', (order: Order) => void (line = line.then(() => answer(order))));
process.on('disconnect', () => process.exit());
// The run may have ended while this was loading, and the watchdog would keep the process alive.
if (!process.connected) process.exit();
