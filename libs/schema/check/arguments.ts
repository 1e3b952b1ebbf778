import { NUMBER_DIGITS } from '../limits.ts';
import { decimalText, isStorable } from '../literals.ts';
import type { Report } from '../report.ts';
import type { Name, Term } from '../syntax/tree.ts';

// Each reader gives nothing for an argument that is absent, and also for one that is wrong, which it reports.

export function readText(term: Term | undefined, report: Report): string | undefined {
  if (!term) return undefined;
  if (term.kind !== 'string') return report.error(term.span, 'invalid_argument', 'Expected text in quotes.');
  if (isStorable(term.text)) return term.text;
  return report.error(term.span, 'invalid_value', 'Text cannot hold NUL or half of a surrogate pair.');
}

export function readDecimal(term: Term | undefined, report: Report): string | undefined {
  if (!term) return undefined;
  if (term.kind === 'number') return decimalText(term.text) ?? report.exceeded(term.span, NUMBER_DIGITS);
  const quoted = term.kind === 'string' ? decimalText(term.text) : undefined;
  return quoted ?? report.error(term.span, 'invalid_argument', 'Expected a number.');
}

export function readInteger(term: Term | undefined, min: number, max: number, report: Report): number | undefined {
  if (!term) return undefined;
  const value = term.kind === 'number' ? Number(term.text) : Number.NaN;
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  return report.error(term.span, 'invalid_argument', `Expected a whole number from ${min} to ${max}.`);
}

export function readChoice<Choice extends string>(
  term: Term | undefined,
  choices: readonly Choice[],
  report: Report,
): Choice | undefined {
  if (!term) return undefined;
  const word = term.kind === 'name' ? term.text : '';
  const choice = choices.find((candidate) => candidate === word);
  if (choice !== undefined) return choice;
  const message = `Expected one of ${choices.join(', ')}.${report.suggest(word, choices)}`;
  return report.error(term.span, 'invalid_argument', message);
}

export function readBoolean(term: Term | undefined, report: Report): boolean | undefined {
  const word = readChoice(term, ['true', 'false'], report);
  return word === undefined ? undefined : word === 'true';
}

/** A name, bare or in quotes. */
export function readName(term: Term | undefined, report: Report): Name | undefined {
  if (!term) return undefined;
  if (term.kind !== 'name' && term.kind !== 'string') {
    return report.error(term.span, 'invalid_argument', 'Expected a name.');
  }
  const text = term.kind === 'name' ? term.text : readText(term, report);
  if (text === '') return report.error(term.span, 'invalid_name', 'A name cannot be empty.');
  return text === undefined ? undefined : { text, span: term.span };
}

/** A list of distinct names. One name may go without the brackets. */
export function readNames(term: Term | undefined, report: Report): Name[] | undefined {
  if (!term) return undefined;
  const names = itemsOf(term).map((item) => readName(item, report));
  return names.every((name) => name !== undefined) && areDistinct(names, report) ? names : undefined;
}

export function itemsOf(term: Term): readonly Term[] {
  return term.kind === 'list' ? term.items : [term];
}

export function areDistinct(names: readonly Name[], report: Report): boolean {
  const seen = new Set<string>();
  for (const { text, span } of names) {
    if (seen.has(text)) report.error(span, 'duplicate', `"${text}" is listed twice.`);
    seen.add(text);
  }
  return seen.size === names.length;
}
