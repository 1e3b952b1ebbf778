import { enforce } from '#problem';
import { modelNamed, relationsOf, type Model, type RelationField, type Schema } from '#schema';
import { INCLUDE_DEPTH, INCLUDES } from '../limits.ts';
import { describeMiss } from './field-path.ts';
import type { Filter } from './filters.ts';
import type { Parameters } from './parameters.ts';
import { didYouMean, invalidParameter, quoted } from './refusal.ts';
import { parseSort, type SortKey } from './sort.ts';
import { parseWhere } from './where.ts';

/** What a response shows of a record. */
export interface Selection {
  /** Absent for all of them. */
  readonly fields?: readonly string[];
  readonly includes: readonly Include[];
}

export interface Include {
  readonly relation: string;
  readonly selection: Selection;
  readonly filters: readonly Filter[];
  readonly sort: readonly SortKey[];
  /** For each parent. */
  readonly limit: number;
}

export const WHOLE_RECORD: Selection = { includes: [] };

export function isWholeRecord({ fields, includes }: Selection): boolean {
  return fields === undefined && includes.length === 0;
}

type IncludeTree = Map<string, IncludeTree>;

/** Takes `fields` and `include`, and `fields[path]`, `sort[path]`, `limit[path]` and `where[path]` for each include. */
export function parseSelection(schema: Schema, model: Model, parameters: Parameters, values: unknown[]): Selection {
  if (parameters.isEmpty) return WHOLE_RECORD;

  function selectionOf(owner: Model, tree: IncludeTree, path: string): Selection {
    const parameter = path ? `fields[${path}]` : 'fields';
    const fields = parameters.takeNames(parameter);
    for (const name of fields) checkField(owner, parameter, name, tree);
    const scalars = fields.filter((name) => !tree.has(name));
    const includes = [...tree].map(([name, subtree]) =>
      includeOf(includable(owner, name), subtree, path ? `${path}.${name}` : name),
    );
    return fields.length > 0 ? { fields: scalars, includes } : { includes };
  }

  function includeOf(relation: RelationField, tree: IncludeTree, path: string): Include {
    const target = modelNamed(schema, relation.target);
    const where = parameters.take(`where[${path}]`);
    const filters: Filter[] =
      where === undefined
        ? []
        : [{ kind: 'where', expression: parseWhere(schema, target, `where[${path}]`, where, values) }];
    const sort = parseSort(schema, target, `sort[${path}]`, parameters.takeNames(`sort[${path}]`));
    const limit = parameters.takeCount(`limit[${path}]`);
    if (!relation.list && (sort.length > 0 || limit !== undefined)) {
      throw invalidParameter(
        `${limit === undefined ? 'sort' : 'limit'}[${path}]`,
        `${path} is one record, not a list.`,
      );
    }
    const most = relation.list ? target.list.max : 1;
    return {
      relation: relation.name,
      selection: selectionOf(target, tree, path),
      filters,
      sort,
      limit: Math.min(limit ?? most, most),
    };
  }

  return selectionOf(model, includeTree(parameters.takeNames('include')), '');
}

function includeTree(paths: readonly string[]): IncludeTree {
  const root: IncludeTree = new Map();
  let count = 0;
  for (const path of paths) {
    const names = path.split('.');
    enforce(INCLUDE_DEPTH, names.length);
    let tree = root;
    for (const name of names) {
      if (!tree.has(name)) enforce(INCLUDES, ++count);
      const subtree: IncludeTree = tree.get(name) ?? new Map();
      tree.set(name, subtree);
      tree = subtree;
    }
  }
  return root;
}

function includable(model: Model, name: string): RelationField {
  const field = model.fields.get(name);
  if (field?.kind === 'relation') return field;
  const advice = didYouMean(
    name,
    relationsOf(model).map((relation) => relation.name),
  );
  throw invalidParameter('include', `${model.name} has no relation ${quoted(name)}.${advice}`);
}

function checkField(model: Model, parameter: string, name: string, included: IncludeTree): void {
  const field = model.fields.get(name);
  if (!field) throw invalidParameter(parameter, describeMiss({ model, name }));
  if (field.kind === 'relation' && !included.has(name)) {
    throw invalidParameter(parameter, `${name} is a relation. Name it in include.`);
  }
}
