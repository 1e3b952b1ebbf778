import { Vocabulary } from '../language/vocabulary.ts';
import type { Step } from './plan.ts';

/** The additions of a plan that a drop might really be a rename to. */
export function successorsOf(drop: Step, steps: readonly Step[]): Step[] {
  if (drop.kind === 'drop_field')
    return steps.filter(({ kind, model }) => kind === 'add_field' && model === drop.model);
  // A join table's name starts with an underscore, and no block declares it.
  const isDeclared = ({ model }: Step): boolean => model?.startsWith('_') === false;
  if (drop.kind !== 'drop_model' || !isDeclared(drop)) return [];
  return steps.filter((step) => step.kind === 'create_model' && isDeclared(step));
}

/** Adds the hint that makes a deploy keep the data. Undefined when the model itself does not declare the field. */
export function markRenamed(source: string, drop: Step, { model, field }: Step): string | undefined {
  const tokens = Vocabulary.of(source).find('model', model)?.tokens ?? [];
  const insert = (at: number | undefined, text: string): string | undefined =>
    at === undefined ? undefined : source.slice(0, at) + text + source.slice(at);
  if (field === undefined) {
    const end = tokens.findLast(({ text }) => text === '}');
    return insert(end?.from, `\n  @@renamed_from(${JSON.stringify(drop.model)})\n`);
  }
  const at = tokens.findIndex(
    ({ text, startsLine }, index) => text === field && (startsLine || tokens[index - 1]?.text === '{'),
  );
  if (at === -1) return undefined;
  const afterType = tokens.findIndex(({ text }, index) => index > at + 1 && !['?', '[', ']'].includes(text));
  return insert(tokens[afterType - 1]?.to, ` @renamed_from(${JSON.stringify(drop.field)})`);
}
