import { randomInt } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { runCleanups, type WithCleanups } from '../support/cleanup.ts';
import { campaign, type Finding, type Tally } from './engine/campaign.ts';
import { Sandbox } from './engine/sandbox.ts';
import type { Server } from './http/server.ts';
import { isTarget, needsServer, TARGET_NAMES } from './targets/index.ts';

const DEFAULT_SECONDS = 10;
const SHOWN_BYTES = 600;

interface Flags {
  readonly seed: string;
  readonly seconds?: number;
  readonly cases?: number;
  readonly cpuMs: number;
  readonly waitMs: number;
  readonly megabytes: number;
  readonly shrinkSeconds: number;
  readonly out: string;
  readonly replay?: string;
  readonly json: boolean;
}

function amount(text: string): number {
  if (!/^\d+(\.\d+)?$/.test(text)) throw new InvalidArgumentError('Expected a number.');
  return Number(text);
}

const command = new Command('npm run fuzz --')
  .description('Feeds generated and spoilt input to the parsers, and to a Terrace of its own.')
  .argument('[target...]', `any of ${TARGET_NAMES.join(', ')}; all by default. NAME=N runs N cases of it`)
  .option('--seed <text>', 'the same seed gives the same inputs', String(randomInt(1e9)))
  .option('--seconds <number>', `for each target; ${DEFAULT_SECONDS} unless --cases is given`, amount)
  .option('--cases <number>', 'for each target', amount)
  .option('--cpu-ms <number>', 'the cap on the CPU time of a case', amount, 3000)
  .option('--wait-ms <number>', 'the cap on all the time of a case', amount, 60_000)
  .option('--megabytes <number>', "the cap on the worker's memory", amount, 768)
  .option('--shrink-seconds <number>', 'spent on making each failing input short', amount, 20)
  .option('--out <folder>', 'where failing inputs are saved', '.fuzz')
  .option('--replay <file>', 'run one saved input through the target')
  .option('--json', 'print the counts and the findings as JSON', false)
  .parse();
const flags = command.opts<Flags>();
const { seed, shrinkSeconds } = flags;
const plans = (command.args.length > 0 ? command.args : TARGET_NAMES).map((argument) => {
  const [, name = '', own] = /^(.*?)(?:=(\d+))?$/s.exec(argument) ?? [];
  const cases = Number(own ?? flags.cases ?? Infinity);
  return {
    name,
    seed,
    cases,
    seconds: flags.seconds ?? (cases === Infinity ? DEFAULT_SECONDS : Infinity),
    shrinkSeconds,
  };
});
const names = plans.map(({ name }) => name);
for (const name of names) if (!isTarget(name)) command.error(`There is no target ${name}: ${TARGET_NAMES.join(', ')}.`);
if (flags.replay !== undefined && names.length > 1) command.error('Name the one target that the input is for.');

const sandbox = new Sandbox({ cpuMs: flags.cpuMs, waitMs: flags.waitMs, megabytes: flags.megabytes });
const cleanUp = (): Promise<void> => sandbox.close().then(() => runCleanups(globalThis as WithCleanups));
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void cleanUp().finally(() => process.exit(1)));

function say(text: string): void {
  if (!flags.json) process.stdout.write(`${text}\n`);
}

function report(name: string, finding: Finding, server: Server | undefined): object {
  const { kind, number, input, originalBytes } = finding;
  const detail = finding.detail + (server?.logOf(finding.detail) ?? '');
  const file = join(flags.out, `${name}-${encodeURIComponent(seed)}-${number}`);
  mkdirSync(flags.out, { recursive: true });
  writeFileSync(file, input);
  const shown = input.toString('utf8', 0, SHOWN_BYTES);
  say(`\n${kind} in ${name}, seed ${seed}, case ${number}\n${detail}`);
  say(`Shrunk from ${originalBytes} to ${input.length} bytes: ${JSON.stringify(shown)}`);
  say(`Run it again: npm run fuzz -- ${name} --replay ${file}\n`);
  return { kind, case: number, detail, input: shown, file };
}

function summary(name: string, { accepted, refused, faults, slowestMs }: Tally): string {
  const count = (value: number, what: string): string => `${value.toLocaleString('en').padStart(8)} ${what}`;
  const counts = [count(accepted, 'accepted'), count(refused, 'refused'), count(faults, 'faults')];
  return `${name.padEnd(14)} ${counts.join(' ')} ${count(slowestMs, 'ms at most')}`;
}

try {
  const server = names.some(needsServer) ? await (await import('./http/server.ts')).startServer() : undefined;
  const results: Record<string, object> = {};
  if (flags.replay === undefined) say(`Seed ${seed}`);
  for (const { name, ...plan } of plans) {
    if (flags.replay !== undefined) {
      const outcome = await sandbox.run(name, readFileSync(flags.replay));
      if (typeof outcome === 'object') process.exitCode = 1;
      say(
        typeof outcome === 'string'
          ? outcome
          : `${outcome.kind}: ${outcome.detail}${server?.logOf(outcome.detail) ?? ''}`,
      );
      results[name] = { outcome };
      continue;
    }
    const tally = await campaign(sandbox, name, plan);
    if (tally.faults > 0) process.exitCode = 1;
    say(summary(name, tally));
    results[name] = { ...tally, findings: tally.findings.map((finding) => report(name, finding, server)) };
  }
  if (flags.json) process.stdout.write(`${JSON.stringify({ seed, targets: results })}\n`);
} finally {
  await cleanUp();
}
