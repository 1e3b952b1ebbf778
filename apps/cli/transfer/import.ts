import type { IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import type { ProblemItem } from '#problem';
import type { TenantOptions } from '../commands/options.ts';
import { readAnswer } from '../remote/exchange.ts';
import { withRuntime, type Runtime } from '../remote/runtime.ts';
import { Refusal, type ProblemDocument } from '../terminal/failure.ts';
import { columns, counted, note, print } from '../terminal/output.ts';
import { describeProgress, withProgress, type Report } from '../terminal/progress.ts';
import { readQuery, type ReadFlags } from './read-options.ts';
import { errorTable, refusedImport } from './row-errors.ts';
import { uploadOf, type Upload } from './upload.ts';

export interface ImportOptions extends TenantOptions, ReadFlags {
  readonly model?: string;
  readonly dryRun?: boolean;
  readonly skipBadRows?: boolean;
  readonly upsert?: boolean;
  readonly onConflict?: string;
}

interface Counts {
  readonly imported: number;
  readonly created?: number;
  readonly updated?: number;
  readonly skipped?: number;
}

interface Result extends Counts {
  readonly dryRun?: boolean;
  readonly files?: readonly (Counts & { file: string; model: string })[];
  readonly errors?: readonly ProblemItem[];
  readonly notes?: readonly string[];
}

interface Line {
  readonly progress?: { model?: string; rows: number; fraction: number };
  readonly result?: Result;
  readonly error?: ProblemDocument;
}

export async function importFiles(path: string, options: ImportOptions, label = path): Promise<void> {
  const upload = await uploadOf(path, options.model);
  const query = readQuery(options);
  for (const name of ['dryRun', 'skipBadRows', 'upsert', 'onConflict'] as const) {
    if (options[name]) query.set(name, String(options[name]));
  }
  if (upload.format && !query.has('format')) query.set('format', upload.format);
  query.set('progress', 'true');

  const result = await withRuntime(options.tenant, 'terrace import', (runtime) =>
    withProgress(`Importing ${label}`, (report) => send(runtime, upload, query, report)),
  ).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
    const isMisnamed = error.problem.code === 'model_not_found' && upload.route !== '/import' && !options.model;
    const advice = isMisnamed ? ' If the file is not named for its model, give that with --model.' : '';
    throw refusedImport({ ...error.problem, detail: error.problem.detail + advice });
  });
  if (!options.json) for (const remark of result.notes ?? []) note(remark);
  print(options, result, describe(result));
}

async function send(runtime: Runtime, upload: Upload, query: URLSearchParams, report: Report): Promise<Result> {
  async function* sent(): AsyncGenerator<Buffer> {
    let done = 0;
    for await (const chunk of upload.open() as AsyncIterable<Buffer>) {
      done += chunk.length;
      report(describeProgress({ message: `sent ${Math.floor(done / 1e6)} MB`, done, total: upload.size }));
      yield chunk;
    }
  }
  const headers = {
    'content-type': 'application/octet-stream',
    ...(upload.size !== undefined && { 'content-length': String(upload.size) }),
  };
  const [url, message] = await runtime('POST', upload.route, { query, headers, body: Readable.from(sent()) });
  return message.statusCode === 200 ? follow(message, report) : (await readAnswer<Result>(url, message)).body;
}

async function follow(message: IncomingMessage, report: Report): Promise<Result> {
  const lost = 'The connection was lost before the import had answered. It has written all of its rows or none.';
  const lines = createInterface(message);
  message.on('error', () => lines.close());
  lines.on('error', () => undefined);
  try {
    for await (const line of lines) {
      const { progress, result, error } = JSON.parse(line) as Line;
      if (result) return result;
      if (error) throw new Refusal(error);
      if (!progress?.model) continue;
      report(
        describeProgress({
          message: `${progress.model}, ${counted(progress.rows, 'row')}`,
          done: progress.fraction,
          total: 1,
        }),
      );
    }
  } catch (cause) {
    throw cause instanceof Refusal ? cause : new Error(lost, { cause });
  }
  throw new Error(lost);
}

function describe(result: Result): string {
  const { files = [], errors = [], dryRun } = result;
  const table = files.map((file) => [file.file, file.model, file.imported.toLocaleString('en') + detailsOf(file)]);
  const total = counted(result.imported, 'row') + detailsOf(result);
  return [
    files.length > 0 && columns([['FILE', 'MODEL', 'ROWS'], ...table]),
    errors.length > 0 && errorTable(errors),
    dryRun ? `Would import ${total}. Nothing was written.` : `Imported ${total}.`,
  ]
    .filter(Boolean)
    .join('\n\n');
}

function detailsOf(counts: Counts): string {
  const details = (['created', 'updated', 'skipped'] as const).flatMap((name) =>
    counts[name] ? `${counts[name].toLocaleString('en')} ${name}` : [],
  );
  return details.length > 0 ? ` (${details.join(', ')})` : '';
}
