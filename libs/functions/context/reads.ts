import { Problem } from '#problem';
import { planAggregate, planRead, type Read, type Reader, type ResultRow } from '#query';
import type { Model } from '#schema';
import type { Statement } from '#sql';
import { memberOf, type JsonObject } from '#values';
import { queryOf, segmentOf } from './query-string.ts';

interface Reading {
  readonly statement: Statement;
  readonly answer: (row: ResultRow | undefined) => string;
}

/** It gives nothing when the answer is null without asking. */
type Plan = (reader: Reader, model: Model, options: JsonObject, input: JsonObject) => Reading | undefined;

export const READS = new Map<unknown, Plan>([
  ['get', get],
  ['list', (reader, model, options) => whole(list(reader, model, options))],
  ['aggregate', (reader, model, options) => whole(planAggregate(reader, routeOf(model), queryOf(options)))],
  ['first', first],
  ['count', count],
]);

function get(reader: Reader, model: Model, options: JsonObject, input: JsonObject): Reading | undefined {
  const path = { model: routeOf(model), id: segmentOf(memberOf(input, 'id')) };
  try {
    const { statement, answer } = whole(planRead(reader, path, queryOf(options)));
    return { statement, answer: (row) => (row ? answer(row) : 'null') };
  } catch (error) {
    if (error instanceof Problem && error.code === 'not_found') return undefined;
    throw error;
  }
}

function first(reader: Reader, model: Model, options: JsonObject): Reading {
  const { statement, answer } = whole(list(reader, model, { ...options, limit: 1, count: false }));
  const itemOf = (page: string): string => page.slice(page.indexOf('[') + 1, page.lastIndexOf('],"nextCursor"'));
  return { statement, answer: (row) => itemOf(answer(row)) || 'null' };
}

function count(reader: Reader, model: Model, options: JsonObject): Reading {
  const { statement } = list(reader, model, { ...options, limit: 0, count: true });
  return { statement, answer: (row) => row?.total ?? '0' };
}

function list(reader: Reader, model: Model, options: JsonObject): Read {
  return planRead(reader, { model: routeOf(model) }, queryOf(options));
}

function whole({ statement, represent }: Read): Reading {
  return { statement, answer: (row) => represent(row).body };
}

function routeOf({ route }: Model): string {
  return encodeURIComponent(route);
}
