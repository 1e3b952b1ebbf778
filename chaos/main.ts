import { randomInt } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { runCleanups, type WithCleanups } from '../test/support/cleanup.ts';
import { RECOVERY_MS } from './checks/rest.ts';
import { PLANTS, type PlantName } from './plants.ts';
import { renderMoment, renderVerdict, type Outcome } from './report.ts';
import { run } from './run.ts';
import { confineTemporaryFiles } from './site/leftovers.ts';
import { openSite, type Site } from './site/site.ts';
import { Timeline } from './timeline.ts';

/** For setting up and checking, beside the faults and the recovery. */
const MARGIN_MS = 300_000;
const EXIT = { passed: 0, found: 1, unfinished: 2 };

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

const kinds = Object.keys(PLANTS) as PlantName[];
const options = new Command('npm run chaos --')
  .description('Runs Terrace under faults on loopback, on servers of its own, and checks that it lost nothing.')
  .option('--seed <number>', 'decides the faults and the writes; by default a new one', wholeNumber(0, 2 ** 32))
  .option('--seconds <number>', 'how long the faults go on', wholeNumber(5, 300), 60)
  .option('--tenants <number>', 'how many tenants are written to', wholeNumber(4, 40), 12)
  .addOption(new Option('--plant <kind...>', 'after the checks, do damage and check again').choices([...kinds, 'all']))
  .option('--log <file>', "keep the servers' warnings and errors there")
  .option('--json', 'print the outcome as JSON, and the timeline on standard error', false)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT.unfinished))
  .parse()
  .opts<{ seed?: number; seconds: number; tenants: number; plant?: string[]; log?: string; json: boolean }>();
const { seed = randomInt(1_000_000), seconds, tenants, log, json } = options;
const plant = kinds.filter((kind) => options.plant?.includes(kind) || options.plant?.includes('all'));

const ending = new AbortController();
const { signal } = ending;
setMaxListeners(0, signal);
const cutShort = new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason)));
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => ending.abort(`It was stopped by ${name}.`));
// A closed pipe comes this way too.
process.on('uncaughtException', (error) => ending.abort(error));
setTimeout(() => ending.abort('It ran out of time.'), seconds * 1000 + RECOVERY_MS + MARGIN_MS);

const say = (text: string): void => void (json ? process.stderr : process.stdout).write(`${text}\n`);
let site: Site | undefined;

async function perform(): Promise<Outcome> {
  const timeline = new Timeline((moment) => signal.aborted || say(renderMoment(moment)));
  say(`Seed ${seed}: ${seconds} seconds of faults, ${tenants} tenants`);
  timeline.note('phase', 'Setting up');
  confineTemporaryFiles();
  site = await openSite(timeline, signal);
  return run(site, { seed, seconds, tenants, plant }, timeline, signal);
}

try {
  const outcome = await Promise.race([perform(), cutShort]);
  say(renderVerdict(outcome));
  if (json) process.stdout.write(`${JSON.stringify(outcome)}\n`);
  const isClean = outcome.findings.length === 0 && outcome.planted.every(({ finding }) => !finding);
  process.exitCode = isClean ? EXIT.passed : EXIT.found;
} catch (error) {
  say(`\nSeed ${seed} did not finish. ${error instanceof Error ? error.stack : String(error)}`);
  process.exitCode = EXIT.unfinished;
} finally {
  ending.abort();
  const scope = globalThis as WithCleanups;
  // Work that was under way may start something more before it notices the end.
  while (scope.terraceCleanups?.length) await runCleanups(scope).catch((error: unknown) => say(String(error)));
  const lives = site?.services.flatMap(({ name, lives }) => lives.map(({ output }) => `== ${name}\n${output}`));
  if (log) writeFileSync(log, lives?.join('') ?? '');
  process.stdout.write('', () => process.exit());
}
