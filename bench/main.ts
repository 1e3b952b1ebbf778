import { writeFileSync } from 'node:fs';
import { Command } from 'commander';
import { runCleanups, type WithCleanups } from '../test/support/cleanup.ts';
import { renderOutcome } from './harness/report.ts';
import { progress } from './harness/scenario.ts';
import { SCENARIOS } from './scenarios.ts';

const names = Object.keys(SCENARIOS);
const command = new Command('npm run bench --')
  .description('Measures Terrace on loopback, against a PostgreSQL of its own.')
  .argument('[scenario...]', `any of ${names.join(', ')}; all by default, or throughput alone with --quick`)
  .option('--quick', 'fewer rounds, and no peers', false)
  .option('--keep <folder>', 'keep the data of the tenants scenario there, and use what is there already')
  .option('--json', 'print the figures as JSON', false)
  .option('--chart <file>', 'write the chart of throughput, as SVG')
  .parse();
const { quick, json, keep, chart } = command.opts<{ quick: boolean; json: boolean; keep?: string; chart?: string }>();
const chosen = command.args.length > 0 ? command.args : quick ? ['throughput'] : names;

const cleanUp = (): Promise<void> => runCleanups(globalThis as WithCleanups);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void cleanUp().finally(() => process.exit(1)));

const figures: Record<string, unknown> = {};
for (const name of chosen) {
  const scenario = SCENARIOS[name] ?? command.error(`There is no scenario ${name}. Choose from ${names.join(', ')}.`);
  progress(`Running ${name}`);
  const outcome = await scenario({ quick, keep }).finally(cleanUp);
  Object.assign(figures, outcome.json ?? { [name]: outcome.findings });
  if (chart && outcome.chart) writeFileSync(chart, outcome.chart);
  if (!json) process.stdout.write(`${renderOutcome(name, outcome)}\n\n`);
}
if (json) process.stdout.write(`${JSON.stringify(figures)}\n`);
