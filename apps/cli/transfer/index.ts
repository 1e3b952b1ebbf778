import type { Command } from 'commander';
import { downloading } from '../commands/download.ts';
import { tenantCommand } from '../commands/options.ts';
import { exportModel, filterPair } from './export.ts';
import { importFiles, type ImportOptions } from './import.ts';
import { infer } from './infer.ts';
import type { IntrospectOptions } from './introspect.ts';
import { withReadFlags } from './read-options.ts';

const DATASET = 'such as Post, or Post.tags for the pairs of a many-to-many relation';

export function addTransferCommands(program: Command): void {
  withReadFlags(
    tenantCommand(program, 'import')
      .argument('<path>', 'a file, a folder or a zip of files that are named for their models, or - for standard input')
      .description('load rows from CSV, TSV, JSON, JSON Lines, xlsx or Parquet: all of them, or none')
      .option('-m, --model <name>', `${DATASET}; the file's name unless given`)
      .option('--dry-run', 'check every row against the database, and write nothing')
      .option('--skip-bad-rows', 'import the good rows, and list the others')
      .option('--upsert', 'update the records that have the key of a row')
      .option('--on-conflict <fields>', 'upsert by these fields, a unique, in place of the key'),
  ).action((path: string, options: ImportOptions) => importFiles(path, options));

  downloading(tenantCommand(program, 'export'))
    .argument('<model>', DATASET)
    .description("write a model's rows as CSV, JSON Lines, xlsx or Parquet")
    .option('--format <format>', "csv, jsonl, xlsx or parquet; by the output's extension, or else csv")
    .option('--filter <name=value>', 'a filter of the list, such as total__gte=100; may be repeated', filterPair)
    .option('--where <expression>', 'only the rows that it holds for')
    .option('--search <words>', 'only the rows that have them')
    .option('--sort <fields>', 'such as -createdAt,title')
    .option('--fields <fields>', 'the columns, in order')
    .option('--limit <count>', 'at most this many rows')
    .option('--trash', 'the deleted rows, in place of the live ones')
    .option('--bom', 'start CSV with a byte-order mark, by which Excel knows UTF-8')
    .action(exportModel);

  withReadFlags(
    program
      .command('infer')
      .argument('<file>', 'of any format that import reads')
      .description('draft a model that the file can be imported into')
      .option('-m, --model <name>', "the model's name; the file's unless given"),
  ).action(infer);

  program
    .command('introspect')
    .argument('<url>', 'such as postgres://user:password@localhost/shop; it is only read')
    .description('draft a schema for an existing PostgreSQL database, and copy its rows into a tenant')
    .option('--schema <name>', 'the PostgreSQL schema to read; public unless the URL names one')
    .option('-o, --out <file>', 'write the draft to this new file')
    .option('--copy-to <slug>', "copy all rows into this tenant's schema, or into the draft if it has none")
    .option('--leave-unmatched', "copy even if the tenant's schema has no place for some tables or columns")
    .action(async (url: string, options: IntrospectOptions) =>
      (await import('./introspect.ts')).introspect(url, options),
    );
}
