import type { OutlineField, OutlineModel } from '#codegen';
import { fieldAt, readableFields, type Catalog } from '../models/catalog.ts';
import { keyParts } from '../models/record-id.ts';
import { arityOf, itemsOf } from './operators.ts';
import { amongValues, type Parameter } from './parameters.ts';
import { searchCondition } from './search.ts';
import { sortTerm, type Filter, type View } from './view.ts';

function filterParameter(field: OutlineField | undefined, filter: Filter): Parameter {
  const { path, operator, value } = filter;
  const arity = arityOf(field, operator);
  if (arity === 'none') return [`${path}__isnull`, String(operator === 'isnull')];
  if (arity === 'one') return [`${path}__${operator}`, value];
  return [`${path}__${operator}`, field?.list ? itemsOf(filter) : amongValues(itemsOf(filter))];
}

/** What a record must pass to be in the view. Reads and bulk writes take these alike. */
export function conditionParameters(catalog: Catalog, model: OutlineModel, view: View): Parameter[] {
  const parameters = view.filters.map((filter) => filterParameter(fieldAt(catalog, model, filter.path), filter));
  const [search, where] = [view.search.trim(), view.where.trim()];
  if (where) parameters.push(['where', where]);
  if (search) parameters.push(model.search.length > 0 ? ['search', search] : ['where', searchCondition(model, search)]);
  return parameters;
}

export function trashParameters(trash: boolean): Parameter[] {
  return trash ? [['trash', 'true']] : [];
}

export function sortParameters({ sort }: View): Parameter[] {
  return sort.length > 0 ? [['sort', sort.map(sortTerm)]] : [];
}

export function shownFields(model: OutlineModel, view: View): OutlineField[] {
  return readableFields(model).filter(({ name }) => !view.hidden.includes(name));
}

/** Hidden columns are not fetched, but for those in `always`. */
export function fieldParameters(model: OutlineModel, view: View, always: readonly string[] = []): Parameter[] {
  const shown = shownFields(model, view).map(({ name }) => name);
  return shown.length < readableFields(model).length ? [['fields', [...new Set([...always, ...shown])]]] : [];
}

export function listParameters(catalog: Catalog, model: OutlineModel, view: View): Parameter[] {
  return [...conditionParameters(catalog, model, view), ...trashParameters(view.trash), ...sortParameters(view)];
}

/** Sets of filters that together match the records with these ids, and no others. */
export function keyFilters(model: OutlineModel, ids: readonly string[]): Parameter[][] {
  const [only] = model.key;
  if (model.key.length === 1) return [[[`${only}__in`, amongValues(ids)]]];
  return ids.map((id) => {
    const parts = keyParts(model, id);
    return model.key.map((name, index): Parameter => [`${name}__eq`, parts[index] ?? '']);
  });
}

/** The same as one list's parameters, for a request that cannot be split. */
export function keyCondition(model: OutlineModel, ids: readonly string[]): Parameter[] {
  if (model.key.length === 1) return keyFilters(model, ids).flat();
  const literal = (name: string, text = ''): string => {
    const kind = model.fields.find((field) => field.name === name)?.kind ?? '';
    return /^(Int|BigInt|Float|Decimal|Boolean)$/.test(kind) ? text : JSON.stringify(text);
  };
  const tests = ids.map((id) => {
    const parts = keyParts(model, id);
    return model.key.map((name, index) => `this.${name}==${literal(name, parts[index])}`).join('&&');
  });
  return [['where', tests.join('||')]];
}
