import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { Environment } from '#config';
import type { Finding } from '#control-plane';
import { DEFAULT_DATA_DIR, keptSecrets } from '../data-folder.ts';
import { counted, print, type OutputOptions } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { commaList, wholeNumber } from './options.ts';

interface DoctorOptions extends OutputOptions {
  readonly strict?: boolean;
  readonly accept?: readonly string[];
  readonly processes?: number;
}

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('check the settings, what they lead to, and readiness for production')
    .option('--strict', 'fail on warnings too')
    .option('--accept <checks>', 'those whose warnings do not fail --strict, such as redis,signup', commaList)
    .option('--processes <count>', 'the most that will run at once, to count their connections', wholeNumber)
    .addHelpText('after', '\nRun it with the environment of a server; see docs/operations.md.')
    .action(runDoctor);
}

async function runDoctor(options: DoctorOptions): Promise<void> {
  const { strict, accept = [], processes } = options;
  const findings = await withProgress('Checking', async () => {
    const { diagnose } = await import('#control-plane');
    return diagnose({ given: process.env, supplied: await suppliedByUp(process.env), processes });
  });
  const ok = !findings.some(
    ({ status, check }) => status === 'failure' || (strict && status === 'warning' && !accept.includes(check)),
  );
  print(options, { ok, findings }, report(findings));
  if (!ok) process.exitCode = 1;
}

async function suppliedByUp(given: Environment): Promise<Environment> {
  const dataDir = resolve(given.TERRACE_DATA_DIR || DEFAULT_DATA_DIR);
  const secrets = given.TERRACE_SECRET && given.TERRACE_OPERATOR_TOKEN ? undefined : keptSecrets(dataDir);
  const url = given.DATABASE_URL ? undefined : await (await import('#postgres')).findEmbedded(dataDir);
  return {
    ...(secrets && { TERRACE_SECRET: secrets.secret, TERRACE_OPERATOR_TOKEN: secrets.operatorToken }),
    ...(url && { DATABASE_URL: url }),
  };
}

function report(findings: readonly Finding[]): string {
  const width = Math.max(...findings.map(({ check }) => check.length));
  const lines = findings.flatMap((finding) => {
    const lead = `${finding.status.padEnd('warning'.length)}  ${finding.check.padEnd(width)}  `;
    return [lead + finding.detail, ...('advice' in finding ? [`${' '.repeat(lead.length)}→ ${finding.advice}`] : [])];
  });
  const total = (status: Finding['status']): string =>
    counted(findings.filter((finding) => finding.status === status).length, status);
  return [...lines, '', `${total('failure')}, ${total('warning')}.`].join('\n');
}
