import { readDefaultValue } from '../check/default-values.ts';
import type { Expression, ValueType } from '../expression.ts';
import { NUMBER_DIGITS } from '../limits.ts';
import { decimalText, fitsFloat, fitsInteger, isStorable } from '../literals.ts';
import { storedNames } from '../lookup.ts';
import type { Literal } from '../schema.ts';
import type { Name, Term } from '../syntax/tree.ts';
import { placeOf, type Scope } from './scope.ts';
import { BOOLEAN, is, NULL, scalarType, STRING } from './value-types.ts';

export const KEYWORDS = new Map<string, readonly [Literal | null, ValueType]>([
  ['true', [true, BOOLEAN]],
  ['false', [false, BOOLEAN]],
  ['null', [null, NULL]],
]);

export function literal(value: Literal | null, type: ValueType, term: Pick<Term, 'span'>, scope: Scope): Expression {
  return { kind: 'literal', value, type, span: placeOf(term, scope) };
}

/** A number takes the hinted type when it fits, and otherwise the narrowest that holds it. */
export function checkNumber(term: Name, scope: Scope, hint?: ValueType): Expression | undefined {
  const text = decimalText(term.text);
  if (text === undefined) return scope.report.exceeded(term.span, NUMBER_DIGITS);
  if (hint && is(hint, 'Float')) {
    if (fitsFloat(text, 64)) return literal(text, hint, term, scope);
    return scope.report.error(term.span, 'invalid_value', 'This number is outside the range of a Float.');
  }
  const whole = fitsInteger(text, 64) && !is(hint, 'Decimal');
  const small = fitsInteger(text, 32) && !is(hint, 'BigInt');
  return literal(text, scalarType(whole ? (small ? 'Int' : 'BigInt') : 'Decimal'), term, scope);
}

/** Text stands for whatever the API writes as text: times, enum values, bytes and long numbers. */
export function checkText(term: Name, scope: Scope, hint?: ValueType): Expression | undefined {
  const { report, vocabulary } = scope;
  if (!isStorable(term.text)) {
    return report.error(term.span, 'invalid_value', 'Text cannot hold NUL or half of a surrogate pair.');
  }
  if (hint?.kind === 'enum' && !hint.list) return checkEnumValue(hint.name, term, term, scope);
  if (is(hint, 'BigInt', 'Decimal') && decimalText(term.text)) return checkNumber(term, scope, hint);
  if (hint?.kind !== 'scalar' || !is(hint, 'DateTime', 'Bytes', 'Json')) return literal(term.text, STRING, term, scope);
  const reading = readDefaultValue({ ...term, kind: 'string' }, hint, vocabulary.enums);
  if ('value' in reading) return literal(reading.value, hint, term, scope);
  return report.error(term.span, 'invalid_value', `Expected ${reading.expected}.`);
}

export function checkEnumValue(
  name: string,
  value: Name,
  term: Pick<Term, 'span'>,
  scope: Scope,
): Expression | undefined {
  const names = storedNames(scope.vocabulary.enums.get(name));
  if (names.has(value.text)) return literal(value.text, { kind: 'enum', name, list: false }, term, scope);
  const message = `${name} has no value "${value.text}".${scope.report.suggest(value.text, names.keys())}`;
  return scope.report.error(value.span, 'unknown_name', message);
}
