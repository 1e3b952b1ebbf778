import { isNumeric, scalarOf, type ScalarField, type Schema } from '#schema';
import { fieldOperand } from '../expression/operand.ts';
import { isJson } from '../request/field-path.ts';
import { comparableSql, elementType, enumRank, storedValues } from '../sql/types.ts';

export const MEASURE_NAMES = ['sum', 'avg', 'min', 'max'] as const;
export type MeasureName = (typeof MEASURE_NAMES)[number];

/** Types that have an order but no `min` or `max`, and a type with both that has the same order. */
const EXTREME_AS: Readonly<Record<string, string>> = {
  uuid: 'text',
  '"bit"': 'text',
  'bit varying': 'text',
  boolean: 'integer',
};

export function isMeasurable(measure: MeasureName, field: ScalarField): boolean {
  if (field.list || isJson(field)) return false;
  return measure === 'min' || measure === 'max' ? scalarOf(field.type) !== 'Bytes' : isNumeric(field.type);
}

/** The result as a field, which says how it is compared and how it is written as JSON. */
export function measureField(measure: MeasureName, field: ScalarField): ScalarField {
  if (measure === 'min' || measure === 'max') return field;
  const scalar = scalarOf(field.type);
  if (scalar === 'Int' && measure === 'sum') return { ...field, type: { kind: 'scalar', scalar }, sqlType: 'bigint' };
  return scalar === 'Int' || scalar === 'Float'
    ? { ...field, type: { kind: 'scalar', scalar: 'Float' }, sqlType: 'double precision' }
    : { ...field, type: { kind: 'scalar', scalar: 'Decimal' }, sqlType: 'numeric' };
}

export function measureSql(schema: Schema, measure: MeasureName, field: ScalarField, value: string): string {
  if (measure === 'min' || measure === 'max') return extremeSql(schema, measure, field, value);
  const operand = fieldOperand(field, value);
  // A sum of reals would be rounded to a real at every step.
  const number = operand.sqlType === 'real' ? `${operand.sql}::text::double precision` : operand.sql;
  const { sqlType } = measureField(measure, field);
  return measure === 'avg' && sqlType === 'numeric'
    ? `trim_scale(avg(${number}))`
    : `${measure}(${number})::${sqlType}`;
}

function extremeSql(schema: Schema, measure: 'min' | 'max', field: ScalarField, value: string): string {
  if (field.type.kind === 'enum') {
    return `(${storedValues(schema, field.type.name)})[${measure}(${enumRank(schema, field.type.name, value)})]`;
  }
  const type = elementType(field);
  const proxy = EXTREME_AS[type];
  return proxy ? `${measure}((${value})::${proxy})::${type}` : `${measure}(${comparableSql(field, value, false)})`;
}
