import { closest, distance } from 'fastest-levenshtein';
import { Problem, type ProblemCode } from '#problem';

const QUOTED_LENGTH = 80;

export function invalidParameter(parameter: string, message: string): Problem {
  return refusal('invalid_parameter', parameter, message);
}

export function unknownParameter(parameter: string, message: string): Problem {
  return refusal('unknown_parameter', parameter, message);
}

/** A sentence to append, with its leading space, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  if (candidates.length === 0 || name.length > QUOTED_LENGTH) return '';
  const wanted = name.toLowerCase();
  const lowered = candidates.map((candidate) => candidate.toLowerCase());
  const best = closest(wanted, lowered);
  const near = distance(wanted, best) <= Math.max(2, wanted.length / 3);
  return near ? ` Did you mean ${quoted(candidates[lowered.indexOf(best)] ?? best)}?` : '';
}

export function quoted(text: string): string {
  return `"${shortened(text)}"`;
}

function shortened(text: string): string {
  return text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH).toWellFormed()}…` : text;
}

function refusal(code: ProblemCode, parameter: string, message: string): Problem {
  const field = shortened(parameter);
  return new Problem(code, `${field}: ${message}`, { errors: [{ field, code, message }] });
}
