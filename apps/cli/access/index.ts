import type { Command } from 'commander';
import type { OutputOptions } from '../terminal/output.ts';
import { addExplainCommand } from './explain.ts';
import { addGrantCommands } from './grant.ts';
import { addOverrideCommands, addRoleCommands } from './role.ts';

export function addAccessCommands(program: Command): void {
  addRoleCommands(program);
  addOverrideCommands(program);
  addGrantCommands(program);
  addExplainCommand(program);
  program
    .command('test <file>')
    .description('run the policy cases of a YAML file on a throwaway tenant')
    // Its parsers would slow the start of every other command.
    .action(async (file: string, options: OutputOptions) =>
      (await import('./policy-test.ts')).runPolicyTest(file, options),
    );
}
