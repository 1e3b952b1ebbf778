import type { Target, Verdict } from '../engine/target.ts';

const hoard: unknown[] = [];

const FAULTS: Readonly<Record<string, () => unknown>> = {
  exception: () => 'a'.repeat(-1),
  crash: () => new Promise(() => setImmediate(() => 'a'.repeat(-1))),
  spin: () => /^(a+)+$/.test(`${'a'.repeat(64)}b`),
  wait: () => new Promise(() => undefined),
  heap() {
    for (;;) hoard.push(Array.from({ length: 100_000 }, Math.random));
  },
  buffers() {
    for (;;) hoard.push(Buffer.alloc(2 ** 20, 1));
  },
};

/** A parser that goes wrong on an exclamation mark. */
export function planted(fault: string): Target {
  return {
    generate: (random) => random.some(20, 40, () => random.pick(['tea', 'rice', 'salt', 'stop!'])).join(' '),
    async run(input): Promise<Verdict> {
      if (input.includes('!')) await FAULTS[fault]?.();
      return 'accepted';
    },
  };
}
