import { scalarOf, type ScalarField } from '#schema';

/** How an operator's parameter is read: as a value of the field, several, a LIKE pattern, or true or false. */
export type Takes = 'value' | 'values' | 'pattern' | 'boolean';

export interface Operator {
  readonly takes: Takes;
  /** The kind of field that it applies to. */
  readonly on: 'any' | 'single' | 'ordered' | 'text' | 'list';
  readonly sql: (value: string, parameter: string) => string;
  /** It holds exactly when `sql` does not, so also for null, as `!=` does in an expression. */
  readonly negated?: boolean;
  readonly pattern?: (escaped: string) => string;
}

const equals = (value: string, parameter: string): string => `${value} = ${parameter}`;
const among = (value: string, parameter: string): string => `${value} = ANY (${parameter})`;

function ordered(symbol: string): Operator {
  return { takes: 'value', on: 'ordered', sql: (value, parameter) => `${value} ${symbol} ${parameter}` };
}

function like(word: 'LIKE' | 'ILIKE', before: string, after: string): Operator {
  return {
    takes: 'pattern',
    on: 'text',
    sql: (value, parameter) => `${value} ${word} ${parameter}`,
    pattern: (escaped) => before + escaped + after,
  };
}

export const OPERATORS = {
  eq: { takes: 'value', on: 'any', sql: equals },
  ne: { takes: 'value', on: 'any', sql: equals, negated: true },
  gt: ordered('>'),
  gte: ordered('>='),
  lt: ordered('<'),
  lte: ordered('<='),
  in: { takes: 'values', on: 'single', sql: among },
  not_in: { takes: 'values', on: 'single', sql: among, negated: true },
  contains: like('LIKE', '%', '%'),
  icontains: like('ILIKE', '%', '%'),
  startswith: like('LIKE', '', '%'),
  istartswith: like('ILIKE', '', '%'),
  endswith: like('LIKE', '%', ''),
  iendswith: like('ILIKE', '%', ''),
  iexact: like('ILIKE', '', ''),
  isnull: { takes: 'boolean', on: 'any', sql: (value) => `${value} IS NOT NULL` },
  has: { takes: 'value', on: 'list', sql: (value, parameter) => `${value} @> ARRAY[${parameter}]` },
} as const satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATORS;

export function isOperator(name: string): name is OperatorName {
  return Object.hasOwn(OPERATORS, name);
}

/** The operators that a filter on the field may use. */
export function operatorsOf(field: ScalarField): OperatorName[] {
  return Object.keys(OPERATORS)
    .filter(isOperator)
    .filter((name) => appliesTo(OPERATORS[name], field));
}

export function appliesTo({ on }: Operator, { list, type }: ScalarField): boolean {
  if (on === 'any') return true;
  if (on === 'list' || list) return on === 'list' && list;
  if (on === 'text') return scalarOf(type) === 'String';
  return type.kind === 'enum' || (type.kind === 'scalar' && type.scalar !== 'Json');
}

/** Whether the operator's parameter is an array: `eq` on a list compares the whole list. */
export function takesList({ takes, on }: Operator, field: ScalarField): boolean {
  return takes === 'values' || (takes === 'value' && field.list && on !== 'list');
}
