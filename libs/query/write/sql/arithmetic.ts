import type { ScalarField, Validator } from '#schema';
import { quoteText } from '#sql';
import { and, or, TRUE } from '../../sql/logic.ts';
import { elementType } from '../../sql/types.ts';
import { RESULT_DIGITS } from '../limits.ts';
import { valueGuard, type Guard } from './guards.ts';

const SIGNS = { increment: '+', decrement: '-', multiply: '*', divide: '/' } as const;

export type Operator = keyof typeof SIGNS;
export const OPERATORS = Object.keys(SIGNS);

interface Bounds {
  readonly min: string;
  readonly max: string;
  /** Digits after the point. Absent for floats, and for decimals that keep all they get. */
  readonly scale?: number;
  /** A float nearer to zero than this is zero, where PostgreSQL would raise an error. */
  readonly least?: string;
}

const BOUNDS: Readonly<Record<string, Bounds>> = {
  smallint: { min: '-32768', max: '32767', scale: 0 },
  integer: { min: '-2147483648', max: '2147483647', scale: 0 },
  oid: { min: '0', max: '4294967295', scale: 0 },
  bigint: { min: '-9223372036854775808', max: '9223372036854775807', scale: 0 },
  money: { min: '-92233720368547758.07', max: '92233720368547758.07', scale: 2 },
  real: { min: '-3.4028235e38', max: '3.4028235e38', least: '1e-45' },
  'double precision': { min: '-1.7976931348623157e308', max: '1.7976931348623157e308', least: '5e-324' },
};

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(SIGNS, name);
}

/**
 * Calculates in `numeric`, which cannot overflow, so that a result that does not fit is a fault that names the field.
 * Until the guards have spoken, such a result leaves `value` as it was. Null stays null.
 */
export function calculation(
  field: ScalarField,
  operator: Operator,
  current: string,
  operand: string,
): { value: string; guards: Guard[] } {
  const { min, max, scale, least } = boundsOf(field);
  const exact = field.sqlType === 'money' ? `${current}::numeric` : `${current}::text::numeric`;
  const truncates = operator === 'divide' && scale === 0 && elementType(field) !== 'numeric';
  let result = truncates ? `div(${exact}, ${operand})` : `(${exact} ${SIGNS[operator]} ${operand})`;
  if (scale !== undefined) result = `round(${result}, ${scale})`;
  else if (operator === 'multiply' || operator === 'divide') result = `trim_scale(round(${result}, ${RESULT_DIGITS}))`;

  const fits = `${result} BETWEEN ${min} AND ${max}`;
  const stored = least === undefined ? result : `(CASE WHEN abs(${result}) < ${least} THEN 0 ELSE ${result} END)`;
  const guards = [
    valueGuard(field, fits, 'out_of_range', 'The result does not fit the type of the field.'),
    ...field.validators.flatMap((validator) => validatorGuard(field, validator, result)),
  ];
  return {
    value: `CASE WHEN ${fits} THEN ${stored}::text::${field.sqlType} ELSE ${current} END`,
    guards: guards.map((guard) => ({ ...guard, holds: or(`${current} IS NULL`, guard.holds) })),
  };
}

function boundsOf({ sqlType }: ScalarField): Bounds {
  const known = BOUNDS[sqlType];
  if (known) return known;
  const [, precision, scale] = /\((\d+),(\d+)\)/.exec(sqlType)?.map(Number) ?? [];
  if (precision === undefined || scale === undefined) return { min: `-1e${RESULT_DIGITS}`, max: `1e${RESULT_DIGITS}` };
  const max = `${'9'.repeat(precision)}e-${scale}`;
  return { min: `-${max}`, max, scale };
}

function validatorGuard(field: ScalarField, validator: Validator, result: string): Guard[] {
  const number = (text: string): string => `${quoteText(text)}::numeric`;
  const guard = (holds: string, demand: string): Guard[] => [
    valueGuard(field, holds, validator.kind, validator.message ?? `The result must be ${demand}.`),
  ];
  if (validator.kind === 'multiple_of') {
    return guard(`mod(${result}, ${number(validator.factor)}) = 0`, `a multiple of ${validator.factor}`);
  }
  if (validator.kind !== 'range') return [];
  const { min, max } = validator;
  return guard(
    and(
      min === undefined ? TRUE : `${result} >= ${number(min)}`,
      max === undefined ? TRUE : `${result} <= ${number(max)}`,
    ),
    [min && `at least ${min}`, max && `at most ${max}`].filter(Boolean).join(' and '),
  );
}
