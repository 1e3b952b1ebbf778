import fc from 'fast-check';

// Every schema here is a choice of features for the same three models, each with the same slots for fields. So a test
// knows which field of one schema is which of another without asking the differ.

const NUMBERS = ['Int', 'BigInt', 'Float', 'Decimal', 'Decimal @db.Decimal(8, 1)', 'Int[]'];
const TEXTS = ['String', 'String @db.VarChar(20)', 'String @db.VarChar(30)', 'Int', 'Json', 'String[]'];
const TIMES = ['DateTime', 'DateTime @db.Timestamp(0)', 'DateTime @db.Date', 'String'];
const LEVELS = ['Level', 'Level', 'Level[]'];
const SLOTS = [NUMBERS, TEXTS, TIMES, LEVELS];
const MODEL_NAMES = [
  ['Author', 'Writer'],
  ['Post', 'Zine'],
  ['Tag', 'Label'],
];
const FIELD_NAMES = [
  ['amount', 'order'],
  ['title', 'select'],
  ['at', 'new'],
  ['level', 'found'],
];
const DEFAULTS = ['7', '"7"', '"2020-01-01T00:00:00Z"', 'HIGH'];
export const ROWS = [1, 2, 3];

const mostly = fc.nat(4).map((roll) => roll < 4);
const seldom = fc.nat(3).map((roll) => roll === 3);

const field = (types: string[]) =>
  fc.record({
    present: mostly,
    name: fc.nat(1),
    type: fc.constantFrom(...types),
    optional: fc.boolean(),
    defaulted: seldom,
    index: fc.constantFrom('', '', 'index', 'unique'),
  });

const model = fc.record({
  present: mostly,
  name: fc.nat(1),
  id: fc.constantFrom('Int @id @default(autoincrement())', 'BigInt @id @default(autoincrement())', 'Int @id'),
  mapped: seldom,
  /** Turns the column names round, so that fields swap them. */
  turn: fc.option(fc.nat(3)),
  softDelete: seldom,
  guarded: seldom,
  onDelete: fc.constantFrom(null, 'Cascade', 'SetNull'),
  fields: fc.tuple(...SLOTS.map(field)),
});

const choice = fc.record({
  models: fc.tuple(model, model, model),
  tagged: fc.boolean(),
  low: fc.constantFrom('LOW', 'LOW @map("low")', 'MINOR'),
  extra: fc.boolean(),
});

export const choices = fc.tuple(choice, choice, choice);

/** `all` is every schema of the test, and `previous` the one that hints refer to. */
export function sourceOf(schema, all, previous?) {
  const lowName = (each) => each.low.split(' ')[0];
  const hint = previous && lowName(previous) !== lowName(schema) ? `@renamed_from("${lowName(previous)}")` : '';
  const level = `enum Level {\n  ${schema.low} ${hint}\n  HIGH\n  ${schema.extra ? 'EXTRA' : ''}\n}`;
  return [
    level,
    ...[0, 1, 2].filter((m) => schema.models[m].present).map((m) => modelSource(schema, m, all, previous)),
  ].join('\n');
}

export const modelName = (schema, m) => MODEL_NAMES[m][schema.models[m].name];
export const fieldName = (schema, m, f) => FIELD_NAMES[f][schema.models[m].fields[f].name];
export const hasField = (schema, m, f) => schema.models[m].present && schema.models[m].fields[f].present;

/** The value of a slot in a row, as text for a column of that type. */
export function valueOf(type: string, f: number, row: number, low: string) {
  const fraction = /^(Float|Decimal)$/.test(type) ? '.25' : '';
  const text = [`${row}0${fraction}`, `${row}00`, `2026-03-0${row}T10:00:00.123Z`, row === 1 ? low : 'HIGH'][f];
  return type.endsWith('[]') ? `{${text}}` : text;
}

function modelSource(schema, m, all, previous) {
  const { id, mapped, softDelete, guarded, onDelete, fields } = schema.models[m];
  const [author, post, tag] = schema.models;
  const name = modelName(schema, m);
  const lines = [
    `id ${id}`,
    ...fields.flatMap((_, f) => (hasField(schema, m, f) ? fieldSource(schema, m, f, all, previous) : [])),
  ];
  if (m > 0 && onDelete && author.present) {
    lines.push(`ownerId ${author.id.split(' ')[0]}?`);
    lines.push(`owner ${modelName(schema, 0)}? @relation(fields: [ownerId], references: [id], onDelete: ${onDelete})`);
  }
  for (const child of m === 0 ? [1, 2] : []) {
    if (schema.models[child].present && schema.models[child].onDelete)
      lines.push(`owned${child} ${modelName(schema, child)}[]`);
  }
  if (m > 0 && schema.tagged && post.present && tag.present) lines.push(`linked ${modelName(schema, 3 - m)}[]`);
  if (guarded && hasField(schema, m, 1) && /^String(?!\[)/.test(fields[1].type)) {
    lines.push(`@@search([${fieldName(schema, m, 1)}])`, `@@check(${fieldName(schema, m, 1)} != "it's banned", "No")`);
  }
  if (softDelete) lines.push('@@soft_delete');
  if (mapped) lines.push(`@@map("table ${m}")`);
  if (previous?.models[m].present && modelName(previous, m) !== name)
    lines.push(`@@renamed_from("${modelName(previous, m)}")`);
  return `model ${name} {\n  ${lines.join('\n  ')}\n}`;
}

function fieldSource(schema, m, f, all, previous) {
  const { type, optional, defaulted, index } = schema.models[m].fields[f];
  const { turn } = schema.models[m];
  const name = fieldName(schema, m, f);
  const [base, ...native] = type.split(' ');
  const plain = !base.endsWith('[]') && base !== 'Json';
  const always = all.every((each) => hasField(each, m, f));
  // A field can be required wherever every row is sure to have a value for it.
  const filled = always || !previous || (defaulted && plain && !hasField(previous, m, f));
  const parts = [name, base + ((optional || !filled) && !base.endsWith('[]') ? '?' : ''), ...native];
  if (defaulted && plain) parts.push(`@default(${base === 'Int' ? 7 : DEFAULTS[f]})`);
  if (turn !== null && always) parts.push(`@map("column ${(f + turn) % SLOTS.length}")`);
  if (previous && hasField(previous, m, f) && fieldName(previous, m, f) !== name) {
    parts.push(`@renamed_from("${fieldName(previous, m, f)}")`);
  }
  const kind = index === 'unique' && (f === 3 || !always) ? 'index' : index;
  return [parts.join(' '), ...(kind && plain ? [`@@${kind}([${name}])`] : [])];
}
