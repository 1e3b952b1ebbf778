import { INDEX_FIELDS } from '../limits.ts';
import { identifiesRows } from '../lookup.ts';
import type { Report } from '../report.ts';
import type { Index, IndexPart, ScalarField } from '../schema.ts';
import type { Name, Term } from '../syntax/tree.ts';
import { areDistinct, itemsOf, readChoice, readName, readText } from './arguments.ts';
import { bindArguments, type Arguments, type Attribute } from './attributes.ts';
import { generatedName } from './database-names.ts';
import { columnsOf, findScalars, type IndexDraft, type ModelDraft, type ModelScope } from './draft.ts';
import { readFilters } from './index-filters.ts';
import { canIndex, operatorClassNamed } from './index-methods.ts';
import { INDEX_PART } from './signatures.ts';

interface WrittenPart {
  readonly name: Name;
  readonly args: Arguments;
}

const METHODS = { BTree: 'btree', Hash: 'hash', Gin: 'gin', Gist: 'gist', SpGist: 'spgist', Brin: 'brin' } as const;
const METHOD_NAMES = Object.keys(METHODS) as (keyof typeof METHODS)[];

export function checkIndexes(model: ModelDraft, scope: ModelScope): void {
  const { report } = scope;
  for (const [text, attributes] of model.fieldAttributes) {
    for (const attribute of attributes.all('@id', '@unique')) {
      addIndex(model, attribute, [{ name: { text, span: attribute.span }, args: attribute.args }], scope);
    }
  }
  for (const attribute of model.attributes.all('@@id', '@@unique', '@@index')) {
    const parts = attribute.args.fields && readParts(attribute.args.fields, report);
    if (parts) addIndex(model, attribute, parts, scope);
  }
  for (const { span } of model.attributes.all('@@fulltext')) {
    report.warn(span, 'left_out', '@@fulltext makes no index in PostgreSQL. Use @@search for full-text search.');
  }
}

/** The primary key, or else the first unique over required fields. */
export function chooseKey({ indexes, fields }: ModelDraft): string[] | undefined {
  const identifies = ({ field }: IndexPart): boolean => !fields.get(field)?.optional && !fields.get(field)?.list;
  const index =
    indexes.find(({ kind }) => kind === 'primary') ??
    indexes.filter(identifiesRows).find(({ parts }) => parts.every(identifies));
  // A deleted row keeps its key, or it could not be restored by it.
  if (index) index.referenced = true;
  return index?.parts.map(({ field }) => field);
}

export function nameIndexes(model: ModelDraft, { tables }: ModelScope): Index[] {
  const indexes = new Map<string, Index>();
  for (const { kind, method, parts, where, origin, map, span, referenced } of model.indexes) {
    const liveOnly = kind === 'unique' && !referenced && model.attributes.has('@@soft_delete');
    const columns = columnsOf(
      model,
      parts.map(({ field }) => field),
    );
    const ordering = parts.map(({ descending, operatorClass, folded }) => [descending, folded ?? operatorClass]);
    const tests = (where ?? []).map(({ field, negated, value }) => [columnsOf(model, [field]), negated, value]);
    const definition = JSON.stringify([method, liveOnly, ordering, ...tests]);
    const generated =
      kind === 'primary'
        ? generatedName(model.table, [], 'pkey')
        : generatedName(model.table, columns, kind === 'unique' ? 'key' : 'idx', definition);
    // The same index, declared twice.
    if (!map && indexes.has(generated)) continue;
    const wanted = map ? { ...map, text: model.prefix + map.text } : { text: generated, span };
    const name = tables.claim(wanted, `an index of ${model.name}`);
    if (kind !== 'plain') model.constraints.claim(wanted, `an index of ${model.name}`);
    indexes.set(name, { name, kind, method, parts, liveOnly, where, origin });
  }
  return [...indexes.values()];
}

function readParts(term: Term, report: Report): WrittenPart[] | undefined {
  const items = itemsOf(term);
  if (items.length === 0) return report.error(term.span, 'invalid_index', 'An index needs at least one field.');
  if (items.length > INDEX_FIELDS.max) return report.exceeded(term.span, INDEX_FIELDS);
  const parts = items.flatMap((item) => {
    const name = item.kind === 'call' ? item.callee : readName(item, report);
    const args = item.kind === 'call' ? bindArguments(item.callee, item.args, INDEX_PART, report) : {};
    return name && args ? { name, args } : [];
  });
  return parts.length === items.length &&
    areDistinct(
      parts.map(({ name }) => name),
      report,
    )
    ? parts
    : undefined;
}

function addIndex(model: ModelDraft, attribute: Attribute, written: readonly WrittenPart[], scope: ModelScope): void {
  const { report, enums } = scope;
  const { span, args } = attribute;
  const omitted = written.find(({ name }) => model.omitted.has(name.text));
  if (omitted) return report.warn(span, 'left_out', `"${omitted.name.text}" is left out, and so is this index.`);
  const fields = findScalars(
    model,
    written.map(({ name }) => name),
    report,
  );
  if (!fields) return;
  const where = args.where && readFilters(args.where, model, enums);
  const kind = kindOf(attribute, where !== undefined, report);
  const method = METHODS[readChoice(args.type, METHOD_NAMES, report) ?? 'BTree'];
  if (kind === 'primary') checkPrimary(model, attribute, fields, report);
  if (fields.length > 1 && (method === 'hash' || method === 'spgist')) {
    return report.error(span, 'invalid_index', `A ${method} index has exactly one field.`);
  }
  const parts = fields.map((field, position) => readPart(field, written[position]?.args ?? {}, method, report));
  const obstacle = parts.find((part) => typeof part === 'string');
  if (obstacle !== undefined) {
    if (kind === 'plain') return report.warn(span, 'left_out', `${obstacle}, so this index is left out.`);
    return report.error(span, 'invalid_index', `${obstacle}, so it cannot be unique.`);
  }
  const map = readName(args.map ?? (attribute.name === '@@index' ? args.name : undefined), report);
  const index: IndexDraft = {
    kind,
    method,
    parts: parts.filter((part) => typeof part !== 'string'),
    where,
    origin: 'declared',
    map,
    span,
  };
  model.indexes.push(index);
  if (kind !== 'plain') addCaselessTwin(model, index);
}

/** The declared index stays, because lookups and foreign keys go by the exact text. */
function addCaselessTwin(model: ModelDraft, { parts, where, span }: IndexDraft): void {
  const isCitext = (name: string): boolean => {
    const node = model.declaration.fields.get(name);
    return !node?.type?.list && (node?.attributes ?? []).some((attribute) => attribute.name.text.endsWith('.Citext'));
  };
  if (!parts.some(({ field }) => isCitext(field))) return;
  model.indexes.push({
    kind: 'unique',
    method: 'btree',
    parts: parts.map(({ field }) => ({ field, descending: false, folded: isCitext(field) || undefined })),
    where,
    origin: 'citext',
    span,
  });
}

function kindOf({ name, args }: Attribute, understood: boolean, report: Report): Index['kind'] {
  const kind = name.endsWith('@id') ? 'primary' : name.endsWith('@unique') ? 'unique' : 'plain';
  if (!args.where || understood) return kind;
  // Unique over all rows would refuse rows that the schema means to allow.
  const instead = kind === 'unique' ? 'covers all rows, and does not keep them unique' : 'covers all rows';
  const supported = "Only tests of the model's fields for null or for a literal, joined by AND, are understood";
  report.warn(args.where.span, 'substituted', `${supported}: this index ${instead}.`);
  return 'plain';
}

function checkPrimary(model: ModelDraft, { span }: Attribute, fields: readonly ScalarField[], report: Report): void {
  if (model.indexes.some(({ kind }) => kind === 'primary')) {
    report.error(span, 'duplicate', `${model.name} already has an id. For an id of several fields use @@id([a, b]).`);
  }
  for (const { name } of fields.filter(({ optional, list }) => optional || list)) {
    report.error(span, 'invalid_index', `"${name}" is part of the id, so it cannot be optional or a list.`);
  }
}

/** The part, or why PostgreSQL cannot build it. */
function readPart(
  field: ScalarField,
  { sort, ops }: Arguments,
  method: Index['method'],
  report: Report,
): IndexPart | string {
  const descending = readChoice(sort, ['Asc', 'Desc'], report) === 'Desc' && method === 'btree';
  if (!canIndex(method, field))
    return `PostgreSQL has no built-in ${method} index for "${field.name}" (${field.sqlType})`;
  const raw = ops?.kind === 'call' && ops.callee.text === 'raw' ? ops.args[0]?.value : undefined;
  // An inet column has no default class in GiST.
  const name =
    (raw ? readText(raw, report) : readName(ops, report)?.text) ?? (method === 'gist' ? 'inet_ops' : undefined);
  if (name === undefined) return { field: field.name, descending };
  const operatorClass = operatorClassNamed(name, method, field);
  if (operatorClass) return { field: field.name, descending, operatorClass };
  return `${name} is not a built-in ${method} operator class for "${field.name}"`;
}
