import { randomUUID } from 'node:crypto';
import { Problem } from '#problem';
import { fileStatement, type FileSql } from '#query';
import type { PresignedRequest } from '#storage';
import { Inspection, type Facts, type Judge } from '../content/inspection.ts';
import { contentKey, stagingKey } from '../keys.ts';
import { PENDING_TIME, UPLOAD_URL_TIME } from '../limits.ts';
import { filesTable, type FileCall, type FileSite } from '../site.ts';
import { FILE_COLUMNS, isFileId, type StoredFile } from '../stored-file.ts';
import { destinationOf, isFileField } from './destination.ts';
import type { Body } from './receive.ts';
import { reserve, type Intent } from './reserve.ts';
import { settle } from './settle.ts';

export interface Begun {
  readonly id: string;
  readonly expiresAt: Date;
  /** Undefined on disk, where the upload goes to `stage`. */
  readonly request: PresignedRequest | undefined;
}

export async function beginUpload(call: FileCall, intent: Intent, size: number): Promise<Begun> {
  const { storage, tenantId } = call;
  destinationOf(call, intent.field).judge(size, undefined);
  const openFor = storage.kind === 'disk' ? undefined : PENDING_TIME.max;
  const { id } = await reserve(call, intent, { size, isExact: true, openFor });
  const expiresInSeconds = UPLOAD_URL_TIME.max;
  // A signature counts whole seconds.
  const expiresAt = new Date((Math.floor(Date.now() / 1000) + expiresInSeconds) * 1000);
  const request = await storage.presign(stagingKey(tenantId, id), { method: 'PUT', size, expiresInSeconds });
  return { id, expiresAt, request };
}

/** Does what S3 does with a presigned PUT. The caller has checked the URL's signature. */
export async function stage(site: FileSite, id: string, body: Body): Promise<void> {
  const size = await pendingSize(site, id);
  if (size === undefined) throw noSuchUpload();
  if (body.size !== size) throw new Problem('forbidden', `The URL is signed for a Content-Length of ${size}.`);
  const key = stagingKey(site.tenantId, id);
  await site.storage.put(key, body.read());
  if ((await pendingSize(site, id)) !== undefined) return;
  // It was deleted or finalized as the body came, so no limit counts these bytes any more.
  await site.storage.delete(key);
  throw noSuchUpload();
}

async function pendingSize(site: FileSite, id: string): Promise<number | undefined> {
  const [pending] = await site.database.query<{ size: number }>({
    text: `SELECT size::float8 FROM ${filesTable(site)} WHERE id = $1 AND state = 'pending'`,
    values: [id],
  });
  return pending?.size;
}

/**
 * The staged object is copied to a key that no URL can write, and it is the copy that is checked and then served. So
 * whatever the uploader sends during or after this changes nothing. After a refusal they can send again.
 */
export async function finalizeUpload(call: FileCall, id: string): Promise<StoredFile> {
  const { storage, tenantId } = call;
  const upload = await findUpload(call, id);
  if (!upload.isPending) return upload;
  const { judge } = destinationOf(call, upload.field && isFileField(call, upload.field) ? upload.field : undefined);
  const named = { id: upload.id, content: randomUUID() };
  const [staged, key] = [stagingKey(tenantId, upload.id), contentKey(tenantId, named)];

  requireSize(upload.size, (await storage.stat(staged))?.size);
  let facts: Facts;
  try {
    await storage.copy(staged, key);
    facts = await inspect(await storage.get(key), (size, type) => {
      if (size > upload.size) requireSize(upload.size, size);
      judge(size, type);
    });
    requireSize(upload.size, facts.size);
  } catch (error) {
    await storage.delete(key);
    throw error;
  }
  const file = await settle(call, { ...named, ...facts });
  await storage.delete(staged);
  return file;
}

type OwnUpload = StoredFile & { readonly isPending: boolean; readonly field: string | null };

async function findUpload(call: FileCall, id: string): Promise<OwnUpload> {
  const write = (sql: FileSql): string => {
    const isOwn = `(${sql.ownUpload('pending')} OR ${sql.ownUpload('uploaded')})`;
    return `SELECT ${FILE_COLUMNS}, file.field, file.state = 'pending' AS "isPending" FROM ${sql.from}
      WHERE ${sql.fence(`file.id = ${sql.slot('uuid', 0)}`, isOwn)}`;
  };
  const [upload] = isFileId(id) ? await call.database.query<OwnUpload>(fileStatement(call, 'upload', [id], write)) : [];
  if (!upload) throw noSuchUpload();
  return upload;
}

async function inspect(content: AsyncIterable<Uint8Array> | undefined, judge: Judge): Promise<Facts> {
  if (!content) throw nothingSent();
  const inspection = new Inspection(judge);
  for await (const _chunk of inspection.pass(content));
  return inspection.facts;
}

function requireSize(promised: number, found: number | undefined): void {
  if (found === undefined) throw nothingSent();
  if (found !== promised) throw new Problem('invalid_state', `The upload was begun for ${promised} bytes, and is not.`);
}

function nothingSent(): Problem {
  return new Problem('invalid_state', "Nothing has been sent to the upload's URL yet.");
}

function noSuchUpload(): Problem {
  return new Problem('not_found', 'There is no such upload under way.');
}
