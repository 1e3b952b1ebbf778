import { z } from 'zod';
import { SECRET_LENGTH, secretName, SECRETS } from '#functions';
import { Problem } from '#problem';
import { signingKey } from '#settings';
import { EVENTS_FORMAT, SYSTEM_FORMAT } from '#system-tables';
import { scanJson } from '#values';

const text = z.string();
const name = text.max(63);
const instant = z.iso.datetime().regex(/^[1-9].{0,30}$/);
const count = z.int().min(0);
const counter = z
  .string()
  .regex(/^\d{1,19}$/)
  .refine((digits) => digits.length < 19 || digits <= '9223372036854775807');
const link = z.object({ lastId: counter, mac: z.string().regex(/^[0-9a-f]{0,64}$/) });
const list = z.array(z.unknown());
const digest = z.string().regex(/^[0-9a-f]{64}$/);

/** It stops at the first item that is wrong. An error for each of a million would take far more memory than they do. */
function listOf<Item>(item: z.ZodType<Item>, length = list): z.ZodType<Item[]> {
  return length.transform((items, context) => {
    const read: Item[] = [];
    for (const each of items) {
      const result = item.safeParse(each);
      if (!result.success) {
        context.addIssue({ code: 'custom', path: [read.length, ...(result.error.issues[0]?.path ?? [])] });
        return z.NEVER;
      }
      read.push(result.data);
    }
    return read;
  });
}

/** In the order of a copy: Terrace's own tables say what the models' tables are. */
export const TABLE_GROUPS = ['system', 'model', 'shared'] as const;

const tableEntry = z.object({
  group: z.enum(TABLE_GROUPS),
  name,
  columns: listOf(name, list.min(1)),
  rows: count,
  /** A sum of hashes of the rows, so their order does not matter. */
  checksum: z.string().regex(/^-?\d{1,40}$/),
});

/** What the registry holds of a tenant. Its secrets are open. */
const tenantRecord = z.object({
  settings: z.looseObject({
    signingKeys: listOf(signingKey.extend({ id: name }), list.min(1).max(100)).optional(),
  }),
  /** Null when it is missing or does not open. A chain that is broken stays so. */
  anchor: z.object({ key: digest, base: link, head: link, trimming: z.boolean() }).nullable(),
  secrets: listOf(
    z.object({ name: secretName, value: text.max(SECRET_LENGTH.max), createdAt: instant, updatedAt: instant }),
    list.max(SECRETS.max),
  ),
  /** Those that work. */
  keys: listOf(
    z.object({
      id: z.uuid(),
      name: text.max(200),
      hash: digest,
      prefix: name,
      createdAt: instant,
      expiresAt: instant.nullable(),
    }),
    list.max(100),
  ),
});

const manifestShape = z.object({
  tenantId: z.uuid(),
  takenAt: instant,
  /** Of Terrace's own tables. */
  format: z.int32().min(1),
  /** Of the tables that the tenants of a database share. */
  eventsFormat: z.int32().min(1).optional(),
  version: z.int32().min(0),
  sources: listOf(z.object({ hash: digest, source: text, functions: text.nullable() })),
  /** Those that have rows. */
  tables: listOf(tableEntry),
  /** Those that have been drawn from. */
  sequences: listOf(z.object({ name, lastValue: counter })),
  /** Foreign keys that older rows break. */
  unvalidated: listOf(name),
  stream: z.object({ head: count, swept: count }),
  /** Null for a tenant that has no table of files. */
  files: z.object({ count, bytes: count }).nullable(),
  record: tenantRecord,
  /** Tables and columns in the namespace that no deploy made. The copy does not have them. */
  strays: listOf(text.max(200)),
});

const formatsShape = manifestShape.pick({ format: true, eventsFormat: true });

export type Manifest = z.output<typeof manifestShape>;
export type TableEntry = z.output<typeof tableEntry>;
export type TableGroup = TableEntry['group'];
export type TenantRecord = z.output<typeof tenantRecord>;
export type FileTotals = NonNullable<Manifest['files']>;
export type Source = Manifest['sources'][number];

/** One moment of a tenant on its way: from its tables or an archive, to other tables or an archive. */
export interface TenantCopy {
  readonly manifest: Manifest;
  /** In the text format of `COPY`. Ask for every table in the manifest's order, and read each to its end. */
  readonly rows: (table: TableEntry) => AsyncIterable<Buffer>;
  /** After the tables, the content of each file. Read each to its end. */
  readonly files: () => AsyncIterable<AsyncIterable<Buffer>>;
  /** The contents are in this installation's storage, under the manifest's tenant, and need not be read. */
  readonly isInStorage?: true;
}

export function parseManifest(json: Buffer): Manifest {
  const source = json.toString();
  scanJson(source);
  let value: unknown;
  try {
    value = JSON.parse(source, (key, member: unknown) => {
      if (isStorable(key) && (typeof member !== 'string' || isStorable(member))) return member;
      throw new Error('NUL or a lone surrogate');
    });
  } catch (cause) {
    throw invalidArchive("The archive's manifest is not JSON, or has text that cannot be stored.", cause);
  }
  // First, since a newer manifest may differ in any other way.
  refuseNewer(formatsShape.safeParse(value).data ?? { format: SYSTEM_FORMAT });
  const { data, error } = manifestShape.safeParse(value);
  if (data) return data;
  throw invalidArchive(`The archive's manifest is not valid at ${JSON.stringify(error.issues[0]?.path.join('.'))}.`);
}

export function refuseNewer({ format, eventsFormat = 1 }: z.output<typeof formatsShape>): void {
  const [tables, found, known] =
    format > SYSTEM_FORMAT ? ['tables', format, SYSTEM_FORMAT] : ['events and jobs', eventsFormat, EVENTS_FORMAT];
  if (found <= known) return;
  const detail = `The archive's ${tables} have format ${found}, and this Terrace knows only ${known}. Upgrade Terrace.`;
  throw new Problem('unsupported_archive', detail);
}

function isStorable(value: string): boolean {
  return value.isWellFormed() && !value.includes('\0');
}

export function invalidArchive(fault: string, cause?: unknown): Problem {
  return new Problem('invalid_archive', `${fault} Nothing was changed.`, { cause });
}
