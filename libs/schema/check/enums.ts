import { ENUM_USES } from '../limits.ts';
import type { Report } from '../report.ts';
import type { Enum, EnumValue } from '../schema.ts';
import { readName, readText } from './arguments.ts';
import { readAttributes } from './attributes.ts';
import type { Declaration, Source } from './declarations.ts';
import type { ModelDraft } from './draft.ts';
import { ENUM, ENUM_VALUE } from './signatures.ts';

export function checkEnum({ block, fields, attributes, damaged }: Declaration, { report, docs }: Source): Enum {
  const name = block.name.text;
  const own = readAttributes(attributes, ENUM, 'an enum', report);
  if (fields.size + damaged.size === 0) report.error(block.name.span, 'invalid_field', `${name} needs a value.`);
  const values = new Map<string, EnumValue>();
  for (const field of fields.values()) {
    const given = readAttributes(field.attributes, ENUM_VALUE, "an enum's value", report);
    const stored = readText(given.get('@map')?.args.name, report) ?? field.name.text;
    const earlier = values.get(stored);
    if (earlier) {
      report.error(field.span, 'duplicate', `${earlier.name} and ${field.name.text} are both stored as "${stored}".`);
      continue;
    }
    const renamedFrom = readName(given.get('@renamed_from')?.args.name, report)?.text;
    values.set(stored, { name: field.name.text, stored, doc: docs.get(field), renamedFrom });
  }
  const renamedFrom = readName(own.get('@@renamed_from')?.args.name, report)?.text;
  return { name, doc: docs.get(block), values: [...values.values()], renamedFrom };
}

/** Each field has a check that lists its enum's values, so this bounds the work and the SQL of a deploy. */
export function countEnumUses(models: Iterable<ModelDraft>, enums: ReadonlyMap<string, Enum>, report: Report): void {
  const sizeOf = ({ values }: Enum): number => values.reduce((sum, { stored }) => sum + stored.length, 0);
  const sizes = new Map([...enums].map(([name, found]) => [name, sizeOf(found)]));
  let total = 0;
  for (const { fields, declaration } of models) {
    for (const [name, { span }] of declaration.fields) {
      const field = fields.get(name);
      if (field?.kind === 'scalar' && field.type.kind === 'enum') total += sizes.get(field.type.name) ?? 0;
      if (total > ENUM_USES.max) return report.exceeded(span, ENUM_USES);
    }
  }
}
