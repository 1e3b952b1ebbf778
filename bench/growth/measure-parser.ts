// Run for one parser, in a process of its own, so that no other's garbage is counted.
import { readFileSync, writeFileSync } from 'node:fs';
import { PARSERS } from './parsers.ts';

/** Short work is repeated for this long. */
const LEAST_MS = 150;

const [name = '', times] = process.argv.slice(2);
const parser = PARSERS[name];
if (!parser) throw new Error(`There is no parser ${name}.`);

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function peakMb(): number {
  return (Number(/^VmHWM:\s*(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]) * 1024) / 1e6;
}

async function timed(work: () => unknown): Promise<number> {
  const started = cpuMs();
  let rounds = 0;
  for (; cpuMs() - started < LEAST_MS; rounds++) await work();
  return (cpuMs() - started) / rounds;
}

async function costOf(work: () => unknown): Promise<{ cpuMs: number; addedMb: number }> {
  globalThis.gc?.();
  // Linux then counts the peak from here.
  writeFileSync('/proc/self/clear_refs', '5');
  const before = peakMb();
  const started = cpuMs();
  await work();
  const [first, addedMb] = [cpuMs() - started, peakMb() - before];
  return { cpuMs: first < LEAST_MS ? await timed(work) : first, addedMb };
}

const usual = await parser.prepare(parser.size);
await timed(usual);
const costs = { usual: await costOf(usual), large: await costOf(await parser.prepare(parser.size * Number(times))) };
process.stdout.write(JSON.stringify(costs));
