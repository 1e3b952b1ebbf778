import { RE2JS, RE2JSException } from 're2js';
import { PATTERN_LENGTH, PATTERN_SIZE } from '../limits.ts';
import { compareDecimals } from '../literals.ts';
import type { Report } from '../report.ts';
import type { Member, Transform, Validator } from '../schema.ts';
import type { Term } from '../syntax/tree.ts';
import { readDecimal, readInteger, readName, readText } from './arguments.ts';
import type { Attribute, Attributes } from './attributes.ts';
import { scalarOf } from './column-types.ts';
import { VALIDATORS } from './signatures.ts';

type Target = Pick<Member, 'type' | 'list'>;

const VALIDATOR_NAMES = Object.keys(VALIDATORS);
const NUMBERS = ['Int', 'BigInt', 'Float', 'Decimal'];
const LONGEST = 2 ** 31 - 1;

export function readValidators(attributes: Attributes, target: Target, report: Report): Validator[] {
  return attributes.all(...VALIDATOR_NAMES).flatMap((attribute) => {
    const validator = suits(attribute, target, report) ? readValidator(attribute, report) : undefined;
    const message = readText(attribute.args.message, report);
    if (!validator) return [];
    return message === undefined ? validator : { ...validator, message };
  });
}

export function readTransforms(attributes: Attributes, target: Target, report: Report): Transform[] {
  return attributes.all('@trim', '@lower', '@slug').flatMap((attribute): Transform | [] => {
    if (!suits(attribute, target, report)) return [];
    if (attribute.name !== '@slug') return { kind: attribute.name === '@trim' ? 'trim' : 'lower' };
    const from = readName(attribute.args.from, report);
    return from ? { kind: 'slug', from: from.text } : [];
  });
}

function suits({ name, span }: Attribute, { type, list }: Target, report: Report): boolean {
  const scalar = scalarOf(type) ?? '';
  const [fits, wanted] =
    name === '@length'
      ? [list || scalar === 'String' || scalar === 'Bytes', 'a String, Bytes or a list']
      : name === '@range' || name === '@multiple_of'
        ? [NUMBERS.includes(scalar), 'a number']
        : [scalar === 'String' && !(list && name === '@slug'), 'a String'];
  if (!fits) report.error(span, 'type_mismatch', `${name} applies to ${wanted}.`);
  return fits;
}

function readValidator(attribute: Attribute, report: Report): Validator | undefined {
  const { name, args, span } = attribute;
  const kind = name.slice(1) as Validator['kind'];
  switch (kind) {
    case 'length': {
      const [min, max] = [args.min, args.max].map((bound) => readInteger(bound, 0, LONGEST, report));
      checkBounds(attribute, min?.toString(), max?.toString(), report);
      return { kind, min, max };
    }
    case 'range': {
      const [min, max] = [args.min, args.max].map((bound) => readDecimal(bound, report));
      checkBounds(attribute, min, max, report);
      return { kind, min, max };
    }
    case 'multiple_of': {
      const factor = readDecimal(args.factor, report);
      if (factor === undefined) return undefined;
      if (compareDecimals(factor, '0') > 0) return { kind, factor };
      return report.error(span, 'invalid_argument', '@multiple_of needs a number above zero.');
    }
    case 'regex':
      return args.pattern && readPattern(args.pattern, report);
    case 'starts_with':
    case 'ends_with':
    case 'contains':
      return { kind, text: readText(args.text, report) ?? '' };
    default:
      return { kind };
  }
}

function checkBounds(
  { name, args, span }: Attribute,
  min: string | undefined,
  max: string | undefined,
  report: Report,
): void {
  if (!args.min && !args.max) report.error(span, 'invalid_argument', `${name} needs min, max or both.`);
  if (min !== undefined && max !== undefined && compareDecimals(min, max) > 0) {
    report.error(span, 'invalid_argument', `No value can pass: min ${min} is above max ${max}.`);
  }
}

function readPattern(term: Term, report: Report): Validator | undefined {
  const pattern = readText(term, report);
  if (pattern === undefined) return undefined;
  if (pattern.length > PATTERN_LENGTH.max) return report.exceeded(term.span, PATTERN_LENGTH);
  try {
    if (RE2JS.compile(pattern).programSize() > PATTERN_SIZE.max) return report.exceeded(term.span, PATTERN_SIZE);
    return { kind: 'regex', pattern };
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    const message = `Not an RE2 expression, which has no lookaround or backreferences (${error.message}).`;
    return report.error(term.span, 'invalid_value', message);
  }
}
