import type { Span } from '../expression.ts';
import { scalarOf } from '../field-types.ts';
import { compareDecimals, scaled } from '../literals.ts';
import type { Default, Member, Validator } from '../schema.ts';
import { isCurrency, isEmail, isUri } from '../text-formats.ts';
import type { Source } from './declarations.ts';

/** A default is stored without validation, so one that fails would make a record that cannot be sent back as it is. */
export function checkValidDefault(given: Default | undefined, member: Member, span: Span, source: Source): void {
  if (given?.kind !== 'literal') return;
  const texts = [given.value].flat().map(String);
  const failed = member.validators.find((validator) =>
    validator.kind === 'length' && member.list
      ? !hasLength(validator, texts.length)
      : texts.some((text) => !passes(validator, text, member, span, source)),
  );
  if (failed) source.report.error(span, 'invalid_value', `This default does not pass the field's @${failed.kind}.`);
}

function passes(validator: Validator, text: string, { type }: Member, span: Span, { patterns }: Source): boolean {
  switch (validator.kind) {
    case 'length':
      return hasLength(
        validator,
        scalarOf(type) === 'Bytes' ? Buffer.byteLength(text, 'base64') : Array.from(text).length,
      );
    case 'range':
      return compareDecimals(validator.min ?? text, text) <= 0 && compareDecimals(text, validator.max ?? text) <= 0;
    case 'multiple_of': {
      const scale = Math.max(text.length, validator.factor.length);
      return scaled(text, scale) % scaled(validator.factor, scale) === 0n;
    }
    case 'regex':
      return !patterns.rejects(validator.pattern, text, span);
    case 'starts_with':
      return text.startsWith(validator.text);
    case 'ends_with':
      return text.endsWith(validator.text);
    case 'contains':
      patterns.search(text, 1, span);
      return text.includes(validator.text);
    case 'email':
      return isEmail(text);
    case 'uri':
      return isUri(text);
    case 'iso4217':
      return isCurrency(text);
    case 'non_blank':
      return /\S/.test(text);
  }
}

function hasLength({ min = 0, max = Infinity }: Validator & { kind: 'length' }, length: number): boolean {
  return length >= min && length <= max;
}
