import { readFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { commaList, tenantCommand, wholeNumber, type TenantOptions } from '../commands/options.ts';
import { FUNCTIONS, withFunctions, type Release } from '../functions/index.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { PATH, readSchemaFiles, type SchemaFiles } from '../schema/index.ts';
import { Refusal } from '../terminal/failure.ts';
import { print } from '../terminal/output.ts';
import { describePlan, describeRemark, paragraphs, type Plan } from './plan-text.ts';

interface DeployOptions extends TenantOptions {
  readonly allow?: readonly string[];
  readonly dryRun?: boolean;
  readonly sql?: boolean;
  readonly functions?: string;
  readonly dataUp?: string;
  readonly dataDown?: string;
}

interface Outcome extends Plan {
  readonly version: number;
  readonly status: 'planned' | 'unchanged' | 'succeeded';
}

export const ALLOW = ['--allow <risks>', 'accept these risks: any of slow,breaking,destructive'] as const;
const SQL = ['--sql', "show each step's SQL"] as const;

export function addChangeCommands(program: Command): void {
  schemaCommand(program, 'plan')
    .description('show what a deploy would do')
    .action((path: string, options: DeployOptions, command: Command) =>
      deploy(path, { ...options, dryRun: true }, command),
    );

  schemaCommand(program, 'deploy')
    .description('deploy a schema to a tenant')
    .option(...ALLOW, commaList)
    .action(deploy);

  tenantCommand(program, 'rollback')
    .description('deploy an earlier version again')
    .argument('<version>', 'as in `deployment list`', wholeNumber)
    .option(...ALLOW, commaList)
    .option('--dry-run', 'only show what it would do')
    .option(...SQL)
    .action((version: number, options: DeployOptions) => submit('rollback', { version }, options));
}

function schemaCommand(program: Command, name: string): Command {
  return tenantCommand(program, name)
    .argument(...PATH)
    .option(...FUNCTIONS)
    .option(...SQL)
    .option('--data-up <file>', 'SQL to run against the new schema (operator only)')
    .option('--data-down <file>', 'SQL that reverses --data-up in a rollback');
}

async function deploy(path: string, options: DeployOptions, command: Command): Promise<void> {
  const data = await readDataStep(options, command);
  const files = await withFunctions(await readSchemaFiles(path), path, options.functions);
  await submit('deployments', { source: files.source, functions: files.functions?.source, data }, options, files);
}

async function readDataStep({ dataUp, dataDown }: DeployOptions, command: Command): Promise<object | undefined> {
  if (dataUp === undefined && dataDown === undefined) return undefined;
  if (!dataUp || !dataDown) command.error('error: give both --data-up and --data-down');
  return { up: await readSql(dataUp), down: await readSql(dataDown) };
}

/** Decoded strictly, because a replacement character in a literal would end up in the rows. */
async function readSql(file: string): Promise<string> {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(await readFile(file));
  } catch (cause) {
    throw new Error(`${file} cannot be read as UTF-8 text.`, { cause });
  }
}

async function submit(route: string, what: object, options: DeployOptions, files?: Release): Promise<void> {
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
  return `This is only a plan.${requires?.length ? ` Carrying it out needs --allow ${requires.join(',')}` : ''}`;
}

export async function explained(refusal: Refusal, options: { sql?: boolean }, files?: Release): Promise<Refusal> {
  const { problem } = refusal;
  const plan = problem as Plan;
  if ((problem.code === 'invalid_schema' || problem.code === 'invalid_functions') && problem.errors && files) {
    // Code that an earlier deploy sent has no file here.
    const filesOf = ({ field }: { field?: string }): SchemaFiles | undefined =>
      field === 'functions' ? files.functions : files;
    // The server counts lines through all the files as one text.
    const errors = problem.errors.map((error) => ({ ...error, ...(error.line && filesOf(error)?.locate(error.line)) }));
    const quoted = await Promise.all(problem.errors.map((error) => describeRemark('error', error, filesOf(error))));
    const detail = problem.code === 'invalid_schema' ? 'The schema is not valid.' : 'The functions are not valid.';
    return new Refusal({ ...problem, detail, errors }, `\n${paragraphs(...quoted)}`);
  }
  const explanation = paragraphs(
    await describePlan(plan, options, files),
    problem.code === 'risk_not_allowed' ? `To go ahead, add --allow ${plan.requires?.join(',')}` : undefined,
  );
  return explanation ? new Refusal(problem, `\n${explanation}`) : refusal;
}
