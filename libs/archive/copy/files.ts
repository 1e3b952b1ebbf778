import { createHash } from 'node:crypto';
import { contentKey, filesTable, heldAmong, requestSweeps } from '#files';
import { Problem } from '#problem';
import type { Schema } from '#schema';
import type { Queryable } from '#sql';
import type { ObjectStore } from '#storage';
import type { Load } from './load-table.ts';
import { invalidArchive, type FileTotals } from './manifest.ts';

// The rows of files travel as any table's do. Their contents follow the tables, one for each finished row, by id.

interface Entry {
  readonly id: string;
  readonly content: string;
  readonly size: number;
  readonly sha256: string;
}

interface Source {
  readonly tenantId: string;
  readonly namespace: string;
  readonly storage: ObjectStore;
}

export interface FileLoad extends Load {
  readonly registry: Queryable;
  readonly storage: ObjectStore;
}

const FINISHED = `state IN ('uploaded', 'attached')`;
const PAGE = 1000;
const COPIES_AT_ONCE = 8;

export async function countFiles(connection: Queryable, namespace: string): Promise<FileTotals> {
  const [totals] = await connection.query<FileTotals>({
    text: `SELECT count(*)::float8 AS count, coalesce(sum(size), 0)::float8 AS bytes
             FROM ${filesTable({ namespace })} WHERE ${FINISHED}`,
  });
  return totals ?? { count: 0, bytes: 0 };
}

/** The sweep deletes contents only in the tenant's turn, so all that the snapshot names is there. */
export async function* readFiles(source: Source, snapshot: Queryable): AsyncGenerator<AsyncIterable<Buffer>> {
  for await (const page of pagesOf(snapshot, source.namespace)) {
    for (const entry of page) {
      const content = await source.storage.get(contentKey(source.tenantId, entry));
      if (!content) throw lost(entry);
      yield verified(entry, content, lost);
    }
  }
}

/** Nothing is deleted or changed in the storage, so a load that fails leaves only objects that the sweep will find. */
export async function loadFiles(load: FileLoad, schema: Schema, { stores }: { stores: boolean }): Promise<void> {
  const { copy, tenantId } = load;
  if (!copy.manifest.files || (copy.isInStorage && copy.manifest.tenantId === tenantId)) return;
  if (stores) await requestSweeps(load.registry, [tenantId]);
  await (copy.isInStorage ? copyHeld(load, schema) : unpack(load, copy.manifest.files, stores));
}

/** A clone gets only the files that its own rows hold, so that masking a field leaves its files behind. */
async function copyHeld(load: FileLoad, schema: Schema): Promise<void> {
  const { transaction, namespace, storage, copy, tenantId } = load;
  await transaction.query({
    text: `UPDATE ${filesTable(load)} SET uploader_id = '' WHERE uploader_type = 'anonymous'`,
  });
  let done = 0;
  for await (const page of pagesOf(transaction, namespace)) {
    await load.progress?.({ message: 'Copying the files', done, total: copy.manifest.files?.count });
    const ids = page.map(({ id }) => id);
    const held = await heldAmong({ namespace, schema }, transaction, ids);
    await transaction.query({
      text: `DELETE FROM ${filesTable(load)} WHERE id = ANY ($1)`,
      values: [ids.filter((id) => !held.has(id))],
    });
    const entries = page.filter(({ id }) => held.has(id));
    while (entries.length > 0) {
      load.signal?.throwIfAborted();
      const copies = entries.splice(0, COPIES_AT_ONCE).map(async (entry) => {
        if (!(await storage.copy(contentKey(copy.manifest.tenantId, entry), contentKey(tenantId, entry))))
          throw lost(entry);
      });
      await Promise.all(copies);
    }
    done += page.length;
  }
}

async function unpack(load: FileLoad, promised: FileTotals, stores: boolean): Promise<void> {
  const { transaction, namespace, storage, tenantId } = load;
  const found = await countFiles(transaction, namespace);
  if (found.count !== promised.count || found.bytes !== promised.bytes) {
    throw invalidArchive("The archive's files are not those that its manifest counts.");
  }
  // A stranger's rows could name the object of a live file, and give it other bytes.
  if (!load.trusted) {
    await transaction.query({ text: `UPDATE ${filesTable(load)} SET content = gen_random_uuid() WHERE ${FINISHED}` });
  }
  const contents = load.copy.files()[Symbol.asyncIterator]();
  let done = 0;
  for await (const page of pagesOf(transaction, namespace)) {
    await load.progress?.({ message: 'Loading the files', done, total: found.count });
    for (const entry of page) {
      load.signal?.throwIfAborted();
      const next = await contents.next();
      if (next.done) throw mismatch(entry);
      const content = verified(entry, next.value, mismatch);
      if (stores) await storage.put(contentKey(tenantId, entry), content);
      else for await (const _chunk of content);
    }
    done += page.length;
  }
}

async function* pagesOf(connection: Queryable, namespace: string): AsyncGenerator<Entry[]> {
  for (let after: string | null = null; ;) {
    const page: Entry[] = await connection.query<Entry>({
      text: `SELECT id, content, size::float8, sha256 FROM ${filesTable({ namespace })}
              WHERE ${FINISHED} AND ($1::uuid IS NULL OR id > $1) ORDER BY id LIMIT ${PAGE}`,
      values: [after],
    });
    const last = page.at(-1);
    if (!last) return;
    yield page;
    after = last.id;
  }
}

/** It throws before it ends, so a store never keeps content that is wrong. */
async function* verified(
  entry: Entry,
  content: AsyncIterable<Buffer>,
  refusal: (entry: Entry) => Error,
): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of content) {
    if ((size += chunk.length) > entry.size) throw refusal(entry);
    hash.update(chunk);
    yield chunk;
  }
  if (size !== entry.size || hash.digest('hex') !== entry.sha256) throw refusal(entry);
}

function lost({ id }: Entry): Problem {
  const advice =
    'Check that every part has the same storage. If the file is lost, take it out of its records and delete it.';
  return new Problem('invalid_state', `The content of the file ${id} is missing or damaged. ${advice}`);
}

function mismatch({ id }: Entry): Problem {
  return invalidArchive(`The archive's content for the file ${id} is not what its row describes.`);
}
