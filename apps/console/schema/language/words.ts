export interface Suggestion {
  readonly label: string;
  readonly kind: 'keyword' | 'type' | 'class' | 'enum' | 'property' | 'function' | 'constant' | 'attribute';
  readonly detail?: string | undefined;
  readonly doc?: string | undefined;
  /** Inserted in place of the label. `${}` marks a stop for the cursor. */
  readonly template?: string | undefined;
}

type Row = readonly [label: string, doc: string, template?: string];

function table(kind: Suggestion['kind'], rows: readonly Row[]): Suggestion[] {
  return rows.map(([label, doc, template]) => ({ label, kind, doc, template }));
}

export function plain(kind: Suggestion['kind'], labels: readonly string[], detail?: string): Suggestion[] {
  return labels.map((label) => ({ label, kind, detail }));
}

export const BLOCKS = table('keyword', [
  ['model', 'A table, and its routes.', 'model ${Name} {\n\tid Int @id @default(autoincrement())\n\t${}\n}'],
  ['enum', 'A fixed set of values.', 'enum ${Name} {\n\t${}\n}'],
  ['type', 'The shape of a JSON field.', 'type ${Name} {\n\t${}\n}'],
  ['mixin', 'Fields and attributes that @use copies into other blocks.', 'mixin ${Name} {\n\t${}\n}'],
  ['auth', "The caller's claims, beside id and email.", 'auth Principal {\n\t${}\n}'],
  ['role', 'A role that inherits others or carries permissions.', 'role ${name} {\n\tpermissions = [${}]\n}'],
  ['procedure', 'Code that reads, called at /rpc.', 'procedure ${name}(${}) {\n\t@@allow(${auth() != null})\n}'],
  [
    'mutation procedure',
    'Code that writes in one transaction, called at /rpc.',
    'mutation procedure ${name}(${}) {\n\t@@allow(${auth() != null})\n}',
  ],
  ['job', 'Code that runs on a schedule, on an event or when it is enqueued.', 'job ${name} {\n\t${}\n}'],
]);

export const ROLE_SETTINGS = table('property', [
  ['permissions', 'Such as "post.read", "post.*" or "*".', 'permissions = [${}]'],
  ['inherits', 'The roles whose permissions it has too.', 'inherits = [${}]'],
]);

export const SCALARS = table('type', [
  ['String', 'Text of any length.'],
  ['Int', 'A 32-bit whole number.'],
  ['BigInt', 'A 64-bit whole number, sent as text.'],
  ['Float', 'A floating-point number.'],
  ['Decimal', 'An exact number, sent as text. Use it for money.'],
  ['Boolean', 'True or false.'],
  ['DateTime', 'A moment, in UTC.'],
  ['Json', 'Any JSON value.'],
  ['Bytes', 'Binary data, sent as base64.'],
  ['File', 'An uploaded file.'],
]);

export const NATIVE_TYPES: ReadonlyMap<string, readonly string[]> = new Map([
  ['String', ['Text', 'VarChar', 'Char', 'Uuid', 'Inet', 'Xml', 'Bit', 'VarBit']],
  ['Boolean', ['Boolean']],
  ['Int', ['Integer', 'SmallInt', 'Oid']],
  ['BigInt', ['BigInt']],
  ['Float', ['DoublePrecision', 'Real']],
  ['Decimal', ['Decimal', 'Money']],
  ['DateTime', ['Timestamptz', 'Timestamp', 'Date', 'Time', 'Timetz']],
  ['Json', ['Json', 'JsonB']],
  ['Bytes', ['ByteA']],
]);

const NOW: Row = ['now', 'The time of the statement.', 'now()'];
const COUNTER = table('function', [['autoincrement', 'The next number of a sequence.', 'autoincrement()']]);

export const DEFAULTS: ReadonlyMap<string, readonly Suggestion[]> = new Map([
  ['Int', COUNTER],
  ['BigInt', COUNTER],
  ['DateTime', table('function', [NOW])],
  ['Boolean', plain('constant', ['true', 'false'])],
  [
    'String',
    table('function', [
      ['uuid', 'A UUID of version 4, or of version 7, which sorts by time.', 'uuid(${7})'],
      ['cuid', 'A collision-resistant id.', 'cuid()'],
      ['ulid', 'An id that sorts by time.', 'ulid()'],
      ['nanoid', 'A short random id.', 'nanoid()'],
    ]),
  ],
]);

export const ROW_FUNCTIONS = table('function', [
  ['contains', 'Whether text has a part, or a list an item.', 'contains(${text}, ${part})'],
  ['startsWith', 'Whether text starts so.', 'startsWith(${text}, ${start})'],
  ['endsWith', 'Whether text ends so.', 'endsWith(${text}, ${end})'],
  ['lower', 'The text in lower case.', 'lower(${})'],
  ['upper', 'The text in upper case.', 'upper(${})'],
  ['concat', 'Joins text and exact numbers. Null when any part is.', 'concat(${})'],
  ['coalesce', 'The first value that is not null.', 'coalesce(${value}, ${fallback})'],
]);

export const CLOCK = table('function', [NOW]);
export const CALLER = table('function', [['auth', 'The caller, or null when anonymous.', 'auth()']]);
export const BEFORE = table('function', [['before', 'The row as it was before the update.', 'before()']]);

export const RULE_FUNCTIONS = table('function', [
  ['hasRole', 'Whether the caller has the role, or one that inherits it.', 'hasRole("${}")'],
  ['hasPerm', 'Whether the caller has the permission.', 'hasPerm("${}")'],
  ['hasGrant', 'Whether the caller was granted the role on that scope.', 'hasGrant("${role}", ${scope})'],
  ['exists', 'Whether some row of a model matches.', 'exists(${Model}, ${condition})'],
]);

export const LITERALS = plain('constant', ['true', 'false', 'null']);
export const ACTIONS = ['read', 'create', 'update', 'delete'];
export const EVENTS = ['created', 'updated', 'deleted'];

const REFERENTIAL_ACTIONS = ['Cascade', 'Restrict', 'SetNull', 'SetDefault', 'NoAction'];

/** By the name of an attribute's parameter. */
export const CHOICES: ReadonlyMap<string, readonly string[]> = new Map([
  ['onDelete', REFERENTIAL_ACTIONS],
  ['onUpdate', REFERENTIAL_ACTIONS],
  ['sort', ['Asc', 'Desc']],
  ['type', ['BTree', 'Hash', 'Gin', 'Gist', 'SpGist', 'Brin']],
  ['enabled', ['false']],
  ['event', EVENTS],
  ['second', EVENTS],
  ['third', EVENTS],
]);
