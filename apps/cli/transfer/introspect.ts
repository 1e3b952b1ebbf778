import { createWriteStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { draftSchema, extractsOf, READ_ONLY_SNAPSHOT, readCatalog, type Catalog } from '#introspect';
import { Connections } from '#postgres';
import { Problem } from '#problem';
import { compileSchema } from '#schema';
import { copyOut, type Queryable } from '#sql';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { note, print, type OutputOptions } from '../terminal/output.ts';
import { withProgress } from '../terminal/progress.ts';
import { importFiles } from './import.ts';

export interface IntrospectOptions extends OutputOptions {
  readonly schema?: string;
  readonly out?: string;
  readonly copyTo?: string;
  readonly leaveUnmatched?: boolean;
}

export async function introspect(url: string, options: IntrospectOptions): Promise<void> {
  const { copyTo: tenant, json } = options;
  if (tenant === undefined) {
    const draft = await reading(url, options, (_source, catalog) => writeDraft(catalog, options));
    return print(options, draft, options.out === undefined ? draft.source.trimEnd() : `Wrote ${options.out}.`);
  }
  const live = await liveSource(tenant);
  const folder = await mkdtemp(join(tmpdir(), 'terrace-introspect-'));
  try {
    const deployed = await reading(url, options, async (source, catalog) => {
      const text = live ?? (await writeDraft(catalog, options)).source;
      await extract(source, catalog, text, folder, options);
      return text;
    });
    if (live === undefined) {
      const body = { source: deployed };
      await connect().call('POST', tenantPath(tenant, 'deployments'), { body, doing: `Deploying to ${tenant}` });
    }
    await importFiles(folder, { tenant, json, format: ['jsonl'] }, 'the rows');
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function reading<Result>(
  url: string,
  { schema }: IntrospectOptions,
  work: (source: Queryable, catalog: Catalog) => Promise<Result>,
): Promise<Result> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Error('Give the database as postgres://USER:PASSWORD@HOST/NAME, with the password percent-encoded.');
  }
  // Prisma's URLs name the schema in this way.
  const namespace = schema ?? new URL(url).searchParams.get('schema') ?? 'public';
  const connections = new Connections({ max: 1, prepare: false });
  try {
    return await connections.database(url).transaction(async (source) => {
      await source.query({ text: READ_ONLY_SNAPSHOT });
      return work(source, await readCatalog(source, namespace));
    });
  } catch (error) {
    if (!(error instanceof Problem && error.cause instanceof Error)) throw error;
    throw new Error(`The database could not be read: ${error.cause.message || error.message}`, { cause: error });
  } finally {
    await connections.close();
  }
}

async function writeDraft(catalog: Catalog, { out, json }: IntrospectOptions): Promise<ReturnType<typeof draftSchema>> {
  const draft = draftSchema(catalog);
  if (out !== undefined) {
    await writeFile(out, draft.source, { flag: 'wx' }).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'EEXIST' ? new Error(`${out} exists already. Name another file, or remove it.`) : error;
    });
  }
  if (!json)
    [...draft.notes, 'The schema has no @@allow rule yet, so only a service key can reach its rows.'].forEach(note);
  return draft;
}

async function liveSource(tenant: string): Promise<string | undefined> {
  const { body } = await connect().call<{ version: number }>('GET', tenantPath(tenant));
  if (body.version === 0) return undefined;
  const path = tenantPath(tenant, 'deployments', String(body.version));
  return (await connect().call<{ source: string }>('GET', path)).body.source;
}

async function extract(
  source: Queryable,
  catalog: Catalog,
  schemaText: string,
  folder: string,
  { leaveUnmatched }: IntrospectOptions,
): Promise<void> {
  const { extracts, leftBehind } = extractsOf(catalog, compileSchema(schemaText));
  if (extracts.length === 0) throw new Error("The tenant's schema has no model for any table. Nothing was copied.");
  if (leftBehind.length > 0) {
    const remark = `The tenant's schema has no place for ${leftBehind.join(', ')}.`;
    if (!leaveUnmatched)
      throw new Error(`${remark} Add them with @map, or pass --leave-unmatched. Nothing was copied.`);
    note(remark);
  }
  await withProgress('Reading the database', async (report) => {
    for (const { dataset, sql } of extracts) {
      report(dataset);
      await pipeline(copyOut(source, sql), createWriteStream(join(folder, `${dataset}.jsonl`)));
    }
  });
}
