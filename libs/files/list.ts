import { z } from 'zod';
import { fileStatement, readCursor, signCursor, type FileSql, type Parameters } from '#query';
import { fileName, folder, tags } from './labels.ts';
import { DEFAULT_PAGE_SIZE, PAGE_SIZE } from './limits.ts';
import { parseParameter, takeAs } from './parameters.ts';
import type { FileCall } from './site.ts';
import { FILE_COLUMNS, viewFile, type FileView, type StoredFile } from './stored-file.ts';

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly nextCursor: string | null;
  readonly total?: number;
}

/** A folder or a tag, with the files in it that the caller may read. */
export interface FileGroup {
  readonly name: string;
  readonly files: number;
  readonly size: number;
}

type Lister = FileCall & { readonly cursorKey: Buffer };

/** Each filter's type, and its test. */
const FILTERS = {
  folder: ['text', (value) => `file.folder = ${value}`],
  under: ['text', (value) => `(file.folder = ${value} OR starts_with(file.folder, ${value} || '/'))`],
  tags: ['text[]', (value) => `file.tags @> ${value}`],
  type: ['text', (value) => `${value} IN (file.type, split_part(file.type, '/', 1) || '/*')`],
  search: ['text', (value) => `strpos(lower(file.name), lower(${value})) > 0`],
  ids: ['uuid[]', (value) => `file.id = ANY (${value})`],
  attached: ['boolean', (value) => `(file.state = 'attached') = ${value}`],
} satisfies Record<string, [string, (value: string) => string]>;

type Filters = { readonly [name in keyof typeof FILTERS]?: unknown };

/** What a list is made of. `rows` is a query with the column `position`, the text of its `order`. */
interface Listing {
  readonly name: string;
  readonly filters: Filters;
  readonly rows: (from: string, where: string, filter: (name: keyof Filters) => string) => string;
  readonly order: string;
  readonly after: (position: string) => string;
}

const ids = z.array(z.guid('must be ids separated by commas')).max(PAGE_SIZE.max, `takes ${PAGE_SIZE.max} ids at most`);
const mediaType = z.string().regex(/^[a-z]+\/(\*|[a-z0-9.+-]+)$/, 'must be a media type such as image/png or image/*');
const BY_NAME = { order: 'name', after: (position: string) => `name > (${position})[1]` };
const GROUP_COLUMNS = 'name, count(*)::float8 AS files, sum(size)::float8 AS size, ARRAY[name] AS position';

/** Newest first. */
export async function listFiles(call: Lister, parameters: Parameters): Promise<Page<FileView>> {
  const [wanted, tagged] = [parameters.takeNames('ids'), parameters.takeNames('tags')];
  const page = await pageOf<StoredFile>(call, parameters, {
    name: 'files',
    filters: {
      folder: takeAs(parameters, 'folder', folder),
      under: takeAs(parameters, 'under', folder) || undefined,
      tags: tagged.length > 0 ? parseParameter('tags', tags, tagged) : undefined,
      type: takeAs(parameters, 'type', mediaType),
      search: takeAs(parameters, 'search', fileName),
      ids: wanted.length > 0 ? parseParameter('ids', ids, wanted) : undefined,
      attached: takeAs(parameters, 'attached', z.stringbool({ error: 'must be true or false' })),
    },
    rows: (from, where) =>
      `SELECT ${FILE_COLUMNS}, ARRAY[to_json(file.created_at) #>> '{}', file.id::text] AS position
         FROM ${from} WHERE ${where}`,
    order: '"createdAt" DESC, id DESC',
    after: (position) => `("createdAt", id) < ((${position})[1]::timestamptz, (${position})[2]::uuid)`,
  });
  return { ...page, items: page.items.map((file) => viewFile(file, call.principal)) };
}

/** The folders directly in one. A folder exists while it has a file at any depth, so none shows unless a file does. */
export function listFolders(call: Lister, parameters: Parameters): Promise<Page<FileGroup>> {
  const under = takeAs(parameters, 'under', folder) || undefined;
  return pageOf(call, parameters, {
    name: 'folders',
    filters: { under },
    rows: (from, where, filter) => {
      const parent = under === undefined ? `''` : `(${filter('under')} || '/')`;
      return `SELECT ${GROUP_COLUMNS} FROM (
          SELECT ${parent} || split_part(substr(file.folder, length(${parent}) + 1), '/', 1) AS name, file.size
            FROM ${from} WHERE ${where} AND length(file.folder) > length(${parent})
        ) member GROUP BY name`;
    },
    ...BY_NAME,
  });
}

export function listTags(call: Lister, parameters: Parameters): Promise<Page<FileGroup>> {
  return pageOf(call, parameters, {
    name: 'tags',
    filters: { under: takeAs(parameters, 'under', folder) || undefined },
    rows: (from, where) =>
      `SELECT ${GROUP_COLUMNS} FROM (SELECT unnest(file.tags) AS name, file.size FROM ${from} WHERE ${where}) member
        GROUP BY name`,
    ...BY_NAME,
  });
}

async function pageOf<Item>(call: Lister, parameters: Parameters, listing: Listing): Promise<Page<Item>> {
  const limit = Math.min(parameters.takeCount('limit') ?? DEFAULT_PAGE_SIZE, PAGE_SIZE.max);
  const [cursor, counts] = [parameters.take('cursor'), parameters.takeBoolean('count')];
  parameters.finish();
  const identity = `files ${listing.name} ${JSON.stringify(listing.filters)}`;
  const after = cursor ? readCursor(call.cursorKey, identity, cursor).after : undefined;

  const names = (Object.keys(listing.filters) as (keyof Filters)[]).filter(
    (name) => listing.filters[name] !== undefined,
  );
  const values = [limit + 1, after, ...names.map((name) => listing.filters[name])];
  const query = <Row>(kind: string, write: (sql: FileSql, rows: string) => string): Promise<Row[]> => {
    const statement = fileStatement(call, `${listing.name} ${kind} ${names.join()}`, values, (sql) => {
      const filter = (name: keyof Filters): string => sql.slot(FILTERS[name][0], 2 + names.indexOf(name));
      const where = sql.fence(...names.map((name) => FILTERS[name][1](filter(name))), sql.readable());
      return write(sql, `(${listing.rows(sql.from, where, filter)}) item`);
    });
    // The best plan depends on the filters' values.
    return call.database.query<Row>({ ...statement, prepare: false });
  };

  const found = await query<Item & { position: string[] }>(
    after ? 'next' : 'first',
    (sql, rows) => `SELECT * FROM ${rows} ${after ? `WHERE ${listing.after(sql.slot('text[]', 1))}` : ''}
      ORDER BY ${listing.order} LIMIT ${sql.slot('integer', 0)}`,
  );
  const [counted] = counts
    ? await query<{ total: number }>('count', (_sql, rows) => `SELECT count(*)::float8 AS total FROM ${rows}`)
    : [];
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    items: found.slice(0, limit).map(({ position: _position, ...item }) => item as Item),
    nextCursor: last ? signCursor(call.cursorKey, identity, { after: last.position, skip: 0 }) : null,
    total: counted?.total,
  };
}
