import type { Command } from 'commander';
import { FUNCTIONS } from '../functions/file.ts';
import { check } from './check.ts';
import { fmt } from './fmt.ts';

export { locateAll, renderAll, type Finding } from './diagnostics.ts';
export { readSchemaFiles, type SchemaFiles } from './files.ts';

export const PATH = ['[path]', 'a schema file, a folder of them, or - for standard input', 'schema.terrace'] as const;

// The commands load #schema when they run: building its parser would slow the start of every other command.
export function addSchemaCommands(program: Command): void {
  program
    .command('check')
    .argument(...PATH)
    .description('report every error and warning in a schema and its functions')
    .option(...FUNCTIONS)
    .option('--strict', 'fail on warnings too')
    .action(check);
  program
    .command('fmt')
    .argument(...PATH)
    .description('lay a schema out in the standard way')
    .option('--check', 'change nothing, and fail if a file is not formatted')
    .action(fmt);
}
