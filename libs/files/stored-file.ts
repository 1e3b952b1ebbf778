import { z } from 'zod';
import { Problem } from '#problem';
import type { Principal } from '#query';
import { FILE_SIZE } from '#schema';
import { FOLDER_LENGTH, NAME_LENGTH, TAG_LENGTH, TAGS } from './limits.ts';

/** A file whose content has been checked. */
export interface StoredFile {
  readonly id: string;
  readonly name: string;
  readonly folder: string;
  readonly tags: string[];
  readonly size: number;
  readonly type: string;
  readonly sha256: string;
  readonly content: string;
  readonly attached: boolean;
  readonly uploaderType: Principal['kind'];
  readonly uploaderId: string;
  readonly createdAt: Date;
  readonly expiresAt: Date | null;
}

/** Of the row `file`. */
export const FILE_COLUMNS = `file.id, file.name, file.folder, file.tags, file.size::float8, file.type, file.sha256,
  file.content, file.state = 'attached' AS attached, file.uploader_type AS "uploaderType",
  file.uploader_id AS "uploaderId", file.created_at AS "createdAt", file.expires_at AS "expiresAt"`;

/** What is true of every row that Terrace writes, beyond the table's own checks. */
export const SOUND_FILE = `length(name) <= ${NAME_LENGTH.max} AND length(folder) <= ${FOLDER_LENGTH.max}
  AND coalesce(array_ndims(tags), 1) = 1 AND cardinality(tags) <= ${TAGS.max}
  AND NOT EXISTS (SELECT FROM unnest(tags) tag WHERE (length(tag) <= ${TAG_LENGTH.max}) IS NOT TRUE)
  AND size <= ${FILE_SIZE.max} AND length(concat(type, field, uploader_id)) <= 1000
  AND uploader_type IN ('user', 'service', 'anonymous')
  AND tstzrange('2000-01-01', '9000-01-01') @> ALL (array_remove(ARRAY[created_at, expires_at, open_until], NULL))`;

export const fileView = z.object({
  id: z.uuid(),
  name: z.string(),
  folder: z.string(),
  tags: z.array(z.string()),
  size: z.int().describe('In bytes.'),
  type: z.string().describe('The media type, told from the content.'),
  sha256: z.string(),
  attached: z.boolean().describe('Whether a record has taken it.'),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().nullable().describe('When it is deleted, unless a record holds it by then.'),
  uploader: z
    .object({ type: z.enum(['user', 'service', 'anonymous']), id: z.string().nullable() })
    .optional()
    .describe('Shown to service keys alone.'),
});

export type FileView = z.output<typeof fileView>;

export function viewFile(file: StoredFile, principal: Principal): FileView {
  const { id, name, folder, tags, size, type, sha256, attached, uploaderType } = file;
  const uploader = { type: uploaderType, id: uploaderType === 'anonymous' ? null : file.uploaderId };
  return {
    id,
    name,
    folder,
    tags,
    size,
    type,
    sha256,
    attached,
    createdAt: file.createdAt.toISOString(),
    expiresAt: file.expiresAt?.toISOString() ?? null,
    uploader: principal.kind === 'service' ? uploader : undefined,
  };
}

export function isFileId(text: string): boolean {
  return z.guid().safeParse(text).success;
}

/** The same for a file that is missing and for one that the caller may not read. */
export function noSuchFile(): Problem {
  return new Problem('not_found', 'There is no such file.');
}
