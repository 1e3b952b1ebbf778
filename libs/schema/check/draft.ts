import type { Span } from '../expression.ts';
import type { Report } from '../report.ts';
import type { Field, Index, ScalarField, Shape } from '../schema.ts';
import type { Name } from '../syntax/tree.ts';
import type { Attributes } from './attributes.ts';
import type { Namespace } from './database-names.ts';
import type { Declaration } from './declarations.ts';
import type { DefaultScope } from './defaults.ts';

export interface ModelScope extends DefaultScope {
  readonly shapes: ReadonlyMap<string, Shape>;
  /** Tables, indexes and sequences, which PostgreSQL keeps in one namespace. */
  readonly tables: Namespace;
}

/** An index before it has its final name, which depends on whether it covers deleted rows. */
export interface IndexDraft extends Pick<Index, 'kind' | 'method' | 'parts' | 'where' | 'origin'> {
  readonly map?: Name;
  readonly span: Span;
  /** Set once a foreign key is found to reference it. */
  referenced?: boolean;
}

/** A model while the stages of the check fill it in. */
export interface ModelDraft {
  readonly name: string;
  readonly declaration: Declaration;
  readonly attributes: Attributes;
  readonly table: string;
  /** Goes before the names that the model maps, when it comes from a PostgreSQL schema other than `public`. */
  readonly prefix: string;
  readonly constraints: Namespace;
  readonly fields: Map<string, Field>;
  readonly fieldAttributes: Map<string, Attributes>;
  /** Fields that are ignored or unsupported. What depends on them is left out too. */
  readonly omitted: Set<string>;
  /** Fields with an error. What depends on them is not reported again. */
  readonly damaged: Set<string>;
  readonly indexes: IndexDraft[];
  key: readonly string[];
}

/** The scalar field that an attribute names. A fault is reported unless it follows from an earlier one. */
export function findScalar(model: ModelDraft, { text, span }: Name, report: Report): ScalarField | undefined {
  const field = model.fields.get(text);
  if (field?.kind === 'scalar') return field;
  if (model.damaged.has(text)) return undefined;
  if (model.omitted.has(text)) return report.error(span, 'invalid_field', `"${text}" is left out of ${model.name}.`);
  if (model.declaration.fields.has(text)) {
    return report.error(span, 'invalid_field', `"${text}" is a relation. Name the field that holds its key.`);
  }
  const advice = report.suggest(text, model.declaration.fields.keys());
  return report.error(span, 'unknown_name', `${model.name} has no field "${text}".${advice}`);
}

export function findScalars(model: ModelDraft, names: readonly Name[], report: Report): ScalarField[] | undefined {
  const fields = names.map((name) => findScalar(model, name, report));
  return fields.every((field) => field !== undefined) ? fields : undefined;
}

export function columnsOf(model: ModelDraft, fields: readonly string[]): string[] {
  return fields.flatMap((name) => {
    const field = model.fields.get(name);
    return field?.kind === 'scalar' ? field.column : [];
  });
}
