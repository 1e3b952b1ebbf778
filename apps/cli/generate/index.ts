import { Argument, type Command } from 'commander';
import { PATH } from '../schema/index.ts';
import type { GenerateOptions, Kind } from './generate.ts';

const KINDS: readonly Kind[] = ['typescript', 'zod', 'functions', 'openapi', 'json-schema'];

export function addGenerateCommand(program: Command): void {
  program
    .command('generate')
    .addArgument(
      new Argument('<kind>', 'typescript is a client, and functions the types of tenant code').choices(KINDS),
    )
    .argument(...PATH)
    .description('write code or a description of the API from a schema, with no server')
    .option('-o, --out <path>', 'a file, or a folder to put it in; standard output unless given')
    .option('--watch', 'write it again whenever the schema changes')
    .option('--tanstack', 'add options for TanStack Query to the client')
    .option('--server-url <url>', "the tenant's URL, for the OpenAPI document")
    .action(async (kind: Kind, path: string, options: GenerateOptions, command: Command) => {
      if (options.watch && (!options.out || path === '-'))
        command.error('error: --watch needs a schema file and --out');
      await (await import('./generate.ts')).generate(kind, path, options);
    });
}
