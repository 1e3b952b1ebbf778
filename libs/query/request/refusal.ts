import { nearest, Problem, type ProblemCode } from '#problem';

const QUOTED_LENGTH = 80;

export function invalidParameter(parameter: string, message: string): Problem {
  return refusal('invalid_parameter', parameter, message);
}

export function unknownParameter(parameter: string, message: string): Problem {
  return refusal('unknown_parameter', parameter, message);
}

/** A sentence to append, with its leading space, or nothing when no candidate is near. */
export function didYouMean(name: string, candidates: readonly string[]): string {
  const meant = name.length > QUOTED_LENGTH ? undefined : nearest(name, candidates);
  return meant === undefined ? '' : ` Did you mean ${quoted(meant)}?`;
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
