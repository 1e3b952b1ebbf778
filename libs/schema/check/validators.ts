import { isNumeric, scalarOf } from '../field-types.ts';
import { compareDecimals } from '../literals.ts';
import type { Report } from '../report.ts';
import type { Member, Transform, Validator } from '../schema.ts';
import { readDecimal, readInteger, readName, readText } from './arguments.ts';
import type { Attribute, Attributes } from './attributes.ts';
import type { Source } from './declarations.ts';
import { VALIDATORS } from './signatures.ts';

type Target = Pick<Member, 'type' | 'list'>;

const VALIDATOR_NAMES = Object.keys(VALIDATORS);
const LONGEST = 2 ** 31 - 1;

export function readValidators(attributes: Attributes, target: Target, source: Source): Validator[] {
  const { report } = source;
  return attributes.all(...VALIDATOR_NAMES).flatMap((attribute) => {
    const validator = suits(attribute, target, report) ? readValidator(attribute, source) : undefined;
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
        ? [isNumeric(type), 'a number']
        : [scalar === 'String' && !(list && name === '@slug'), 'a String'];
  if (!fits) report.error(span, 'type_mismatch', `${name} applies to ${wanted}.`);
  return fits;
}

function readValidator(attribute: Attribute, source: Source): Validator | undefined {
  const { report } = source;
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
    case 'regex': {
      const pattern = readText(args.pattern, report);
      if (pattern === undefined) return undefined;
      source.patterns.check(pattern, args.pattern?.span ?? span);
      return { kind, pattern };
    }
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
