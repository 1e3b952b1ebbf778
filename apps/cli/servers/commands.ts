import type { Command } from 'commander';
import type { OutputOptions } from '../terminal/output.ts';

const SETTINGS = '\nSettings come from the environment; see docs/configuration.md.';

/** Each action imports its own code, so that the other commands start without loading a server. */
export function addServerCommands(program: Command): void {
  program
    .command('up')
    .description('run everything in one process')
    .addHelpText('after', SETTINGS)
    .action(async (options: OutputOptions) => (await import('./up.ts')).runUp(options));

  program
    .command('control-plane')
    .description('run the control plane alone')
    .option('--no-workers', 'leave provisioning and deploys to `terrace worker`')
    .addHelpText('after', SETTINGS)
    .action(async (options: OutputOptions & { workers: boolean }) =>
      (await import('./parts.ts')).runControlPlane(options),
    );

  program
    .command('runtime')
    .description('run a tenant runtime alone')
    .addHelpText('after', SETTINGS)
    .action(async (options: OutputOptions) => (await import('./parts.ts')).runRuntime(options));

  program
    .command('worker')
    .description('run the background workers alone')
    .addHelpText('after', SETTINGS)
    .action(async (options: OutputOptions) => (await import('./parts.ts')).runWorker(options));

  program
    .command('migrate')
    .description('create or upgrade the registry, and exit')
    .addHelpText('after', SETTINGS)
    .action(async (options: OutputOptions) => (await import('./migrate.ts')).runMigrate(options));
}
