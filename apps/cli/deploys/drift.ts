import type { Command } from 'commander';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { counted, print } from '../terminal/output.ts';
import { paragraphs } from './plan-text.ts';

interface Difference {
  readonly object: string;
  readonly expected: string | null;
  readonly actual: string | null;
}

interface Drift {
  readonly version: number;
  readonly drifted: boolean;
  readonly differences: readonly Difference[];
}

export function addDriftCommand(program: Command): void {
  tenantCommand(program, 'drift').description('compare the live tables with the deployed version').action(drift);
}

async function drift(options: TenantOptions): Promise<void> {
  const { body, text } = await connect().call<Drift>('GET', tenantPath(options.tenant, 'drift'), {
    doing: `Inspecting ${options.tenant}`,
  });
  const found = body.drifted ? counted(body.differences.length, 'difference') : 'no difference';
  const verdict = `${options.tenant} has ${found} from version ${body.version}.`;
  print(options, text, paragraphs(...body.differences.map(describeDifference), verdict));
  if (body.drifted) process.exitCode = 1;
}

function describeDifference({ object, expected, actual }: Difference): string {
  return `${object}\n  expected  ${expected ?? 'nothing'}\n  found     ${actual ?? 'nothing'}`;
}
