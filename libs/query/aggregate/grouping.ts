import { enforce } from '#problem';
import type { Model, ScalarField, Schema } from '#schema';
import { GROUP_KEYS, MEASURES } from '../limits.ts';
import { describeMiss, orderedPath, walk, type FieldPath } from '../request/field-path.ts';
import type { Parameters } from '../request/parameters.ts';
import { didYouMean, invalidParameter, quoted } from '../request/refusal.ts';
import { elementType } from '../sql/types.ts';
import { isMeasurable, MEASURE_NAMES, type MeasureName } from './measures.ts';

export const BUCKETS: readonly string[] = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute'];

export interface GroupKey extends FieldPath {
  /** As it was written, which is also its name in the response. */
  readonly name: string;
  readonly bucket?: string;
}

export interface Measure {
  readonly measure: MeasureName;
  readonly field: string;
}

export interface Grouping {
  readonly keys: readonly GroupKey[];
  readonly measures: readonly Measure[];
}

export function parseGrouping(schema: Schema, model: Model, parameters: Parameters): Grouping {
  const names = parameters.takeNames('groupBy');
  enforce(GROUP_KEYS, names.length);
  const measures = MEASURE_NAMES.flatMap((measure) =>
    parameters.takeNames(measure).map((field) => ({ measure, field })),
  );
  enforce(MEASURES, measures.length);
  for (const measure of measures) checkMeasure(model, measure);
  return { keys: names.map((name) => groupKey(schema, model, name)), measures };
}

/** The start of the period that a time is in, in UTC and in the field's own type. A week starts on Monday. */
export function bucketSql(field: ScalarField, bucket: string, value: string): string {
  const type = elementType(field);
  if (type === 'timestamp with time zone') return `date_trunc('${bucket}', ${value}, 'UTC')`;
  return `date_trunc('${bucket}', (${value})::timestamp)::${type}`;
}

function groupKey(schema: Schema, model: Model, name: string): GroupKey {
  const split = name.lastIndexOf('__');
  const whole = split < 1 || 'field' in walk(schema, model, name);
  const path = whole ? name : name.slice(0, split);
  const { relations, field, scalar } = orderedPath(schema, model, 'groupBy', path);
  if (whole) return { name, relations, field };

  const bucket = name.slice(split + 2);
  if (!BUCKETS.includes(bucket)) {
    const advice = didYouMean(bucket, BUCKETS) || ` The periods are ${BUCKETS.join(', ')}.`;
    throw invalidParameter('groupBy', `There is no period ${quoted(bucket)}.${advice}`);
  }
  if (!/^(date|timestamp)/.test(scalar.sqlType))
    throw invalidParameter('groupBy', `${path} is not a date, so it has no ${bucket}.`);
  return { name, relations, field, bucket };
}

function checkMeasure(model: Model, { measure, field: name }: Measure): void {
  const field = model.fields.get(name);
  if (!field) throw invalidParameter(measure, describeMiss({ model, name }));
  if (field.kind === 'relation' || !isMeasurable(measure, field)) {
    const needs = measure === 'sum' || measure === 'avg' ? 'a number' : 'a single value that has an order';
    throw invalidParameter(measure, `${name} is not ${needs}.`);
  }
}
