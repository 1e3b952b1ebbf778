import { scalarOf } from '../field-types.ts';
import type { Enum, IndexFilter, ScalarField } from '../schema.ts';
import type { Argument, Term } from '../syntax/tree.ts';
import { readDefaultValue } from './default-values.ts';
import type { ModelDraft } from './draft.ts';
import { canIndex } from './index-methods.ts';
import { parseSqlTests, type SqlTest } from './sql-tests.ts';

type Enums = ReadonlyMap<string, Enum>;

/** Equality means the same for these in any session, which PostgreSQL demands of an index. */
const COMPARABLE = new Set(['String', 'Boolean', 'Int', 'BigInt']);

/** The `where:` of an index, as an object or as `raw("...")`. Nothing, unless every part of it is understood. */
export function readFilters(term: Term, model: ModelDraft, enums: Enums): IndexFilter[] | undefined {
  const raw = term.kind === 'call' && term.callee.text === 'raw' ? term.args[0]?.value : undefined;
  const filters =
    raw?.kind === 'string'
      ? parseSqlTests(raw.text)?.map((test) => fromSql(test, raw, model, enums))
      : term.kind === 'object'
        ? term.entries.map((entry) => fromEntry(entry, model, enums))
        : undefined;
  return filters?.length && filters.every((filter) => filter !== undefined) ? filters : undefined;
}

function fromEntry({ label, value }: Argument, model: ModelDraft, enums: Enums): IndexFilter | undefined {
  const field = model.fields.get(label?.text ?? '');
  if (field?.kind !== 'scalar') return undefined;
  if (value.kind !== 'object') return filterOf(field, false, value, enums);
  const [only, other] = value.entries;
  return only?.label?.text === 'not' && !other ? filterOf(field, true, only.value, enums) : undefined;
}

/** SQL names columns and stored values, where the schema names fields and enum values. */
function fromSql(
  { column, negated, kind, text }: SqlTest,
  { span }: Term,
  model: ModelDraft,
  enums: Enums,
): IndexFilter | undefined {
  const field = [...model.fields.values()].find((each) => each.kind === 'scalar' && each.column === column);
  if (field?.kind !== 'scalar') return undefined;
  if (field.type.kind !== 'enum' || kind !== 'string') return filterOf(field, negated, { kind, text, span }, enums);
  const value = enums.get(field.type.name)?.values.find(({ stored }) => stored === text);
  return value && filterOf(field, negated, { kind, text: value.name, span }, enums);
}

function filterOf(field: ScalarField, negated: boolean, term: Term, enums: Enums): IndexFilter | undefined {
  if (term.kind === 'name' && term.text === 'null') return { field: field.name, negated, value: null };
  const comparable = field.type.kind === 'enum' || COMPARABLE.has(scalarOf(field.type) ?? '');
  if (!comparable || field.list || !canIndex('btree', field)) return undefined;
  const reading = readDefaultValue(term, field.type, enums);
  return 'value' in reading ? { field: field.name, negated, value: reading.value } : undefined;
}
