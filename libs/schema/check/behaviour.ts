import { nativeOf, scalarOf } from '../field-types.ts';
import { INDEX_FIELDS, LIST_SIZE } from '../limits.ts';
import type { Report } from '../report.ts';
import type { EventKind, Model } from '../schema.ts';
import { areDistinct, readBoolean, readInteger, readName, readNames } from './arguments.ts';
import { generatedName } from './database-names.ts';
import { findScalar, findScalars, type ModelDraft, type ModelScope } from './draft.ts';
import { DELETED_AT } from './fields.ts';

type Behaviour = Pick<Model, 'version' | 'softDelete' | 'search' | 'list' | 'audit' | 'emit' | 'renamedFrom'>;

const PAGE_SIZE = 20;
export const EVENT_KINDS: readonly EventKind[] = ['created', 'updated', 'deleted'];

export function checkBehaviour(model: ModelDraft, scope: ModelScope): Behaviour {
  const { report } = scope;
  return {
    version: readVersion(model, report),
    softDelete: model.attributes.has('@@soft_delete') ? DELETED_AT : undefined,
    search: readSearch(model, scope),
    list: readList(model, report),
    audit: readAudit(model, report),
    emit: readEmit(model, report),
    renamedFrom: readName(model.attributes.get('@@renamed_from')?.args.name, report)?.text,
  };
}

function readVersion(model: ModelDraft, report: Report): string | undefined {
  let version: string | undefined;
  for (const [name, attributes] of model.fieldAttributes) {
    const span = attributes.get('@version')?.span;
    if (!span) continue;
    if (version !== undefined) report.error(span, 'duplicate', `"${version}" is already the version of ${model.name}.`);
    if (model.key.includes(name)) report.error(span, 'invalid_attribute', 'The key cannot also be the version.');
    version ??= name;
  }
  return version;
}

function readSearch(model: ModelDraft, { report, tables }: ModelScope): Model['search'] {
  const term = model.attributes.get('@@search')?.args.fields;
  const names = readNames(term, report);
  if (!term || !names) return undefined;
  if (names.length === 0) return report.error(term.span, 'invalid_argument', '@@search needs at least one field.');
  if (names.length > INDEX_FIELDS.max) return report.exceeded(term.span, INDEX_FIELDS);
  const columns = names.flatMap((name) => {
    const field = findScalar(model, name, report);
    if (!field) return [];
    const textual = ['Text', 'VarChar', 'Char'].includes(nativeOf(field.type)?.name ?? 'Text');
    if (field.list || scalarOf(field.type) !== 'String' || !textual) {
      report.error(name.span, 'type_mismatch', `Only text can be searched, and "${field.name}" is ${field.sqlType}.`);
    } else if (field.writeOnly) {
      report.error(name.span, 'invalid_field', `"${field.name}" is @writeonly, and a search would give it away.`);
    }
    return field.column;
  });
  const wanted = { text: generatedName(model.table, columns, 'search'), span: term.span };
  return { fields: names.map(({ text }) => text), index: tables.claim(wanted, `the search of ${model.name}`) };
}

function readList({ attributes }: ModelDraft, report: Report): Model['list'] {
  const args = attributes.get('@@list')?.args;
  const max = readInteger(args?.max, 1, LIST_SIZE.max, report) ?? LIST_SIZE.max;
  return { default: readInteger(args?.default, 1, max, report) ?? Math.min(PAGE_SIZE, max), max };
}

function readAudit(model: ModelDraft, report: Report): Model['audit'] {
  const args = model.attributes.get('@@audit')?.args;
  if (readBoolean(args?.enabled, report) === false) {
    return (
      args?.track && report.error(args.track.span, 'invalid_argument', 'With audit off there is nothing to track.')
    );
  }
  const names = readNames(args?.track, report);
  const fields = names && findScalars(model, names, report);
  return fields ? { track: fields.map(({ name }) => name) } : {};
}

function readEmit({ attributes }: ModelDraft, report: Report): Model['emit'] {
  const args = attributes.get('@@emit')?.args;
  if (!args) return undefined;
  const names = Object.values(args).flatMap((term) => readName(term, report) ?? []);
  if (!areDistinct(names, report)) return undefined;
  for (const { text, span } of names) {
    if (EVENT_KINDS.some((kind) => kind === text)) continue;
    report.error(span, 'invalid_argument', `"${text}" is not an event. They are ${EVENT_KINDS.join(', ')}.`);
  }
  return EVENT_KINDS.filter((kind) => names.some(({ text }) => text === kind));
}
