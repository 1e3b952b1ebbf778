import type { Enum, EnumValue } from '../schema.ts';
import { readName, readText } from './arguments.ts';
import { readAttributes } from './attributes.ts';
import type { Declaration, Source } from './declarations.ts';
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

const VALUE_NAMES = new WeakMap<Enum, ReadonlySet<string>>();

/** Kept for each enum, since a large one may be asked about for every item of a long list. */
export function valueNames(found: Enum | undefined): ReadonlySet<string> {
  if (!found) return new Set();
  const names = VALUE_NAMES.get(found) ?? new Set(found.values.map(({ name }) => name));
  VALUE_NAMES.set(found, names);
  return names;
}
