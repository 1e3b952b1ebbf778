import type { Command } from 'commander';
import { commaList } from '../commands/options.ts';
import { ALLOW, explained } from '../deploys/deploy.ts';
import { describePlan, paragraphs, type Plan } from '../deploys/plan-text.ts';
import { FUNCTIONS, withFunctions } from '../functions/index.ts';
import { connect } from '../remote/connect.ts';
import { PATH, readSchemaFiles, type SchemaFiles } from '../schema/index.ts';
import { Refusal } from '../terminal/failure.ts';
import { counted, print } from '../terminal/output.ts';
import { bodyOf, CANARIES, rolloutsPath, withWaves, type RolloutOptions } from './options.ts';
import { reportRollout } from './report.ts';
import { addSteeringCommands } from './steering.ts';

interface Options extends RolloutOptions {
  readonly fleet: string;
  readonly dryRun?: boolean;
  readonly functions?: string;
}

interface DryRun extends Plan {
  readonly total: number;
  readonly ready: number;
  readonly blocked: number;
  readonly behind: number;
  readonly blockedTenants: readonly (Plan & { slug: string; error: { detail: string } | null })[];
}

export function addRolloutCommand(program: Command): void {
  withWaves(program.command('rollout'))
    .description('deploy a schema to every tenant of a fleet')
    .argument(...PATH)
    .requiredOption('-f, --fleet <name>', 'the fleet')
    .option(...FUNCTIONS)
    .option(...ALLOW, commaList)
    .option(...CANARIES, commaList)
    .option('--dry-run', "only show the plan, and which tenants' data would block it")
    .action(rollOut);
}

export function addUpgradeCommands(program: Command): void {
  const upgrade = program.command('upgrade').description("upgrade Terrace's own tables in all tenants (operator only)");
  withWaves(upgrade.command('start'))
    .description('bring every tenant to the format of this release')
    .action((options: RolloutOptions) =>
      reportRollout(options, '/upgrades', { body: bodyOf(options), doing: 'Upgrading' }),
    );
  addSteeringCommands(upgrade, 'upgrade');
}

async function rollOut(path: string, options: Options): Promise<void> {
  const { fleet, dryRun } = options;
  const files = await withFunctions(await readSchemaFiles(path), path, options.functions);
  const body = { source: files.source, functions: files.functions?.source, dryRun, ...bodyOf(options) };
  try {
    if (dryRun) await rehearse(options, body, files);
    else await reportRollout(options, rolloutsPath(fleet), { body, doing: `Rolling out to ${fleet}` });
  } catch (error) {
    throw error instanceof Refusal ? await explained(error, {}, files) : error;
  }
}

async function rehearse(options: Options, request: object, files: SchemaFiles): Promise<void> {
  const { body, text } = await connect().call<DryRun>('POST', rolloutsPath(options.fleet), {
    body: request,
    doing: `Planning for ${options.fleet}`,
  });
  const { total, ready, blocked, behind, requires = [] } = body;
  const causes = await Promise.all(
    body.blockedTenants.map(
      async ({ slug, blockers, error }) => `${slug}: ${error?.detail ?? (await describePlan({ blockers }, {}))}`,
    ),
  );
  const verdict = `This is only a plan. Of ${counted(total, 'tenant')}: ${ready} ready, ${blocked} blocked, ${behind} too far behind to tell.`;
  const advice = requires.length > 0 ? `To carry it out, add --allow ${requires.join(',')}` : undefined;
  print(options, text, paragraphs(await describePlan(body, {}, files), ...causes, verdict, advice));
  if (blocked > 0) process.exitCode = 1;
}
