import { formatSchema } from '#schema';
import { looseName } from '../names.ts';
import type { Candidate } from './candidates.ts';

export interface DraftColumn {
  readonly label: string;
  readonly candidate: Candidate;
  readonly isId: boolean;
  readonly isOptional: boolean;
}

/** The letters and digits that a name in a schema can have. */
const WORDS = /(?:(?=[\p{L}\p{M}\p{N}])(?=\p{ID_Continue})[\w\u00C0-\u1FFF\u3040-\uD7FF])+/gu;
const TYPE_NAMES = /^(String|Boolean|Int|BigInt|Float|Decimal|DateTime|Json|Bytes|File|Unsupported)$/;
const LONGEST_NAME = 190;

export function modelName(text: string): string {
  const name = joined(text);
  if (TYPE_NAMES.test(name)) return `${name}Record`;
  return /^\p{L}/u.test(name) ? name : `Record${name}`;
}

/**
 * An import finds each column's field again: by its name, or by `@map` where no name can resemble the header. No name
 * that is made up resembles one of `leftOut`, the labels of the columns that get no field.
 */
export function draftModel(model: string, columns: readonly DraftColumn[], leftOut: readonly string[]): string {
  const loose = columns.map(({ label }) => looseName(label));
  const taken = new Set([...loose, ...leftOut.map(looseName)]);
  const freeName = (stem: string): string => {
    let name = stem;
    for (let count = 2; taken.has(looseName(name)); count++) name = `${stem}${count}`;
    taken.add(looseName(name));
    return name;
  };

  const lines = columns.map(({ label, candidate: { type, native = '' }, isId, isOptional }, at) => {
    const own = fieldName(label);
    const isAlike =
      own !== '' && looseName(own) === loose[at] && loose.filter((name) => name === loose[at]).length === 1;
    const attributes = [
      isId && '@id',
      isId && type !== 'String' && '@default(autoincrement())',
      !isAlike && `@map(${JSON.stringify(label)})`,
      native,
    ];
    const mark = isOptional && !type.endsWith('[]') ? '?' : '';
    return `${isAlike ? own : freeName(own || 'column')} ${type}${mark} ${attributes.filter(Boolean).join(' ')}`;
  });
  if (!columns.some(({ isId }) => isId)) {
    lines.unshift(`${freeName(taken.has('id') ? 'rowId' : 'id')} Int @id @default(autoincrement())`);
  }
  return formatSchema(`model ${model} {\n${lines.join('\n')}\n}\n`);
}

export function fieldName(label: string): string {
  const name = joined(label);
  return /^\P{L}/u.test(name) ? `field${name}` : kept(name.charAt(0).toLowerCase() + name.slice(1));
}

/** `unit price`, `UNIT_PRICE` and `unitPrice` all give `UnitPrice`. */
function joined(text: string): string {
  const words = (text.normalize('NFC').match(WORDS) ?? []).map((word) =>
    word === word.toUpperCase() ? word.toLowerCase() : word,
  );
  return kept(words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('')).slice(0, LONGEST_NAME);
}

/** A letter's other case can be one that no name may hold. */
function kept(name: string): string {
  return name.match(WORDS)?.join('') ?? '';
}
