import { z } from 'zod';

const names = z.array(z.string());
const position = z.object({ line: z.int(), column: z.int() });
const eventKind = z.enum(['created', 'updated', 'deleted']);
const literal = z.union([z.string(), z.boolean()]);

export const rangeShape = z
  .object({ start: position, end: position })
  .describe('Lines and columns count from 1, columns in UTF-16 code units. The end is exclusive.');

const named = z.object({ name: z.string(), doc: z.string().nullable() });
const declared = named.extend({ range: rangeShape.nullable() });

const kind = z.enum([
  'String',
  'Boolean',
  'Int',
  'BigInt',
  'Float',
  'Decimal',
  'DateTime',
  'Json',
  'Bytes',
  'File',
  'Enum',
  'Shape',
]);

const fallback = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('literal'),
    value: z.union([literal, z.array(literal)]).describe('Numbers and JSON are text.'),
  }),
  z.object({ kind: z.literal('now') }),
  z.object({ kind: z.literal('autoincrement') }),
  z.object({ kind: z.literal('id'), format: z.string() }),
  z.object({ kind: z.literal('auth'), claim: z.string() }),
  z.object({ kind: z.literal('database'), sql: z.string() }),
]);

const validating = z.object({ message: z.string().optional() });
const validator = z.discriminatedUnion('kind', [
  validating.extend({ kind: z.literal('length'), min: z.number().optional(), max: z.number().optional() }),
  validating.extend({ kind: z.literal('range'), min: z.string().optional(), max: z.string().optional() }),
  validating.extend({ kind: z.literal('multiple_of'), factor: z.string() }),
  validating.extend({ kind: z.literal('regex'), pattern: z.string() }),
  validating.extend({ kind: z.enum(['starts_with', 'ends_with', 'contains']), text: z.string() }),
  validating.extend({ kind: z.enum(['email', 'uri', 'iso4217', 'non_blank']) }),
]);

const rule = z.object({ effect: z.enum(['allow', 'deny']), actions: names, text: z.string(), line: z.int() });

const member = named.extend({
  kind,
  type: z.string().describe("A scalar's name, or that of the enum or the shape."),
  native: z.object({ name: z.string(), args: z.array(z.number()) }).nullable(),
  values: names.nullable().describe("An enum's."),
  list: z.boolean(),
  optional: z.boolean(),
  required: z.boolean().describe('The service must give it a value.'),
  default: fallback.nullable(),
  validators: z.array(validator),
  transforms: z.array(z.object({ kind: z.enum(['trim', 'lower', 'slug']), from: z.string().optional() })),
});

const field = member.extend({
  column: z.string(),
  range: rangeShape.nullable(),
  key: z.boolean(),
  unique: z.boolean().describe('By itself.'),
  relation: z.string().nullable().describe('The relation whose foreign key it is part of.'),
  generated: z.boolean().describe('Terrace makes a value for it, whoever the caller is.'),
  readOnly: z.boolean(),
  writeOnly: z.boolean(),
  serverOnly: z.boolean(),
  pii: z.boolean(),
  sensitive: z.boolean(),
  updatedAt: z.boolean(),
  sortable: z.boolean(),
  operators: names.describe('Those that a filter may use.'),
  file: z.object({ maxSize: z.number(), types: names.nullable() }).nullable(),
  rules: z.array(rule),
});

const relation = declared.extend({
  target: z.string(),
  list: z.boolean(),
  optional: z.boolean(),
  kind: z.enum(['owner', 'inverse', 'join']).describe('The owner holds the foreign key. A join is many-to-many.'),
  fields: names,
  targetFields: names,
  opposite: z.string().nullable(),
  onDelete: z.enum(['Cascade', 'Restrict', 'NoAction', 'SetNull', 'SetDefault']).nullable(),
});

const index = z.object({
  name: z.string(),
  kind: z.enum(['primary', 'unique', 'plain']),
  method: z.string(),
  fields: names,
  partial: z.boolean(),
  origin: z.enum(['declared', 'policy', 'relation', 'file', 'citext']),
});

const model = declared.extend({
  route: z.string(),
  table: z.string(),
  permission: z.string(),
  key: names,
  fields: z.array(field),
  relations: z.array(relation),
  uniques: z.array(names).describe('The sets of fields, other than the key, that pick out one record.'),
  indexes: z.array(index),
  checks: z.array(z.object({ text: z.string(), message: z.string(), fields: names })),
  rules: z.array(rule),
  softDelete: z.string().nullable(),
  version: z.string().nullable(),
  search: names,
  list: z.object({ default: z.int(), max: z.int() }),
  audit: z.boolean(),
  emits: z.array(eventKind),
});

const enumeration = declared.extend({ values: z.array(named) });
const shape = declared.extend({ members: z.array(member) });
const role = declared.extend({ inherits: names, permissions: names });
const routine = declared.extend({ parameters: z.array(member), timeoutMs: z.int() });

const procedure = routine.extend({
  mutation: z.boolean(),
  result: z
    .object({ kind: z.enum([...kind.options, 'Model']), type: z.string(), list: z.boolean(), optional: z.boolean() })
    .nullable(),
  rules: z.array(rule),
});

const job = routine.extend({
  schedule: z.object({ cron: z.string(), timeZone: z.string() }).nullable(),
  triggers: z.array(z.object({ model: z.string(), kind: eventKind, where: z.string().nullable() })),
  attempts: z.int(),
});

export const outlineShape = z.object({
  models: z.array(model),
  enums: z.array(enumeration),
  shapes: z.array(shape),
  claims: z.array(member),
  roles: z.array(role),
  procedures: z.array(procedure),
  jobs: z.array(job),
});

export type Outline = z.output<typeof outlineShape>;
export type OutlineModel = z.output<typeof model>;
export type OutlineMember = z.output<typeof member>;
export type OutlineField = z.output<typeof field>;
export type OutlineRelation = z.output<typeof relation>;
export type OutlineDefault = z.output<typeof fallback>;
export type OutlineRule = z.output<typeof rule>;
export type OutlineShape = z.output<typeof shape>;
export type OutlineProcedure = z.output<typeof procedure>;
export type OutlineJob = z.output<typeof job>;
