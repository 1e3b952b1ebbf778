import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { readSchemaFiles, type SchemaFiles } from '../schema/index.ts';
import { Refusal } from '../terminal/failure.ts';
import { print } from '../terminal/output.ts';
import { commaList, tenantCommand, wholeNumber, type TenantOptions } from './options.ts';
import { describePlan, describeRemark, paragraphs, type Plan } from './plan-text.ts';

interface DeployOptions extends TenantOptions {
  readonly allow?: readonly string[];
  readonly dryRun?: boolean;
  readonly sql?: boolean;
}

interface Outcome extends Plan {
  readonly version: number;
  readonly status: 'planned' | 'unchanged' | 'succeeded';
}

const PATH = ['[path]', 'a schema file, a folder of them, or - for standard input', 'schema.terrace'] as const;
const ALLOW = ['--allow <risks>', 'accept these risks: any of slow,breaking,destructive'] as const;
const SQL = ['--sql', "show each step's SQL"] as const;

export function addDeployCommands(program: Command): void {
  tenantCommand(program, 'plan')
    .description('show what a deploy would do')
    .argument(...PATH)
    .option(...SQL)
    .action((path: string, options: DeployOptions) => deploy(path, { ...options, dryRun: true }));

  tenantCommand(program, 'deploy')
    .description('deploy a schema to a tenant')
    .argument(...PATH)
    .option(...ALLOW, commaList)
    .option(...SQL)
    .action(deploy);

  tenantCommand(program, 'rollback')
    .description('deploy an earlier version again')
    .argument('<version>', 'as in `deployment list`', wholeNumber)
    .option(...ALLOW, commaList)
    .option('--dry-run', 'only show what it would do')
    .option(...SQL)
    .action((version: number, options: DeployOptions) => submit('rollback', { version }, options));
}

async function deploy(path: string, options: DeployOptions): Promise<void> {
  const files = await readSchemaFiles(path);
  await submit('deployments', { source: files.source }, options, files);
}

async function submit(route: string, what: object, options: DeployOptions, files?: SchemaFiles): Promise<void> {
  const { tenant, allow, dryRun } = options;
  const { body, text } = await connect()
    .call<Outcome>('POST', tenantPath(tenant, route), {
      body: { ...what, allow, dryRun },
      doing: `${dryRun ? 'Planning for' : 'Deploying to'} ${tenant}`,
    })
    .catch(async (error: unknown) => {
      throw error instanceof Refusal ? await explained(error, options, files) : error;
    });
  print(options, text, paragraphs(await describePlan(body, options, files), conclusion(body, tenant)));
  if (body.blockers?.length) process.exitCode = 1;
}

function conclusion({ status, version, blockers, requires }: Outcome, tenant: string): string {
  if (status === 'unchanged') return `Nothing to do: ${tenant} serves this schema already, as version ${version}.`;
  if (status === 'succeeded') return `Deployed. ${tenant} serves version ${version}.`;
  if (blockers?.length) return 'This cannot be deployed until the data or the schema is changed.';
  return `This is only a plan.${requires?.length ? ` To carry it out, add --allow ${requires.join(',')}` : ''}`;
}

async function explained(refusal: Refusal, options: DeployOptions, files?: SchemaFiles): Promise<Refusal> {
  const { problem } = refusal;
  const plan = problem as Plan;
  if (problem.code === 'invalid_schema' && problem.errors && files) {
    // The server counts lines through all the files as one text.
    const errors = problem.errors.map((error) => ({ ...error, ...(error.line && files.locate(error.line)) }));
    const quoted = await Promise.all(problem.errors.map((error) => describeRemark('error', error, files)));
    return new Refusal({ ...problem, detail: 'The schema is not valid.', errors }, `\n${paragraphs(...quoted)}`);
  }
  const explanation = paragraphs(
    await describePlan(plan, options, files),
    problem.code === 'risk_not_allowed' ? `To go ahead, add --allow ${plan.requires?.join(',')}` : undefined,
  );
  return explanation ? new Refusal(problem, `\n${explanation}`) : refusal;
}
