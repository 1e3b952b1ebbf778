import { parse, stringify } from 'lossless-json';
import type { ExplainedCheck, ExplainedRule, Explanation, Part } from '#query';

/** Values keep every digit. Numbers in the result are therefore objects, which print as they were sent. */
export function readExplanation(json: string): Explanation {
  return parse(json) as Explanation;
}

export function explanationText({ allowed, reason, hiddenFields, checks }: Explanation): string {
  const hidden = allowed && hiddenFields.length > 0 ? [`Hidden fields: ${hiddenFields.join(', ')}`] : [];
  return [`${allowed ? 'Allowed' : 'Denied'}. ${reason}`, ...hidden, '', ...checks.flatMap(checkLines)].join('\n');
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

function checkLines({ action, field, passed, required, reason, rules }: ExplainedCheck): string[] {
  const failure = required ? 'fails' : 'hidden';
  const heading = `${action}${field ? ` ${field}` : ''}: ${passed ? 'passes' : failure}. ${reason}`;
  return [heading, ...indented(rules.flatMap(ruleLines))];
}

function ruleLines({ effect, line, text, held, parts }: ExplainedRule): string[] {
  return [`line ${line}, ${effect}: ${oneLine(text)}  => ${held}`, ...indented(parts.flatMap(partLines))];
}

function partLines({ text, value, matches, parts }: Part): string[] {
  const rows = matches === undefined ? '' : ` (matching rows: ${stringify(matches)})`;
  return [`${oneLine(text)}  => ${stringify(value)}${rows}`, ...indented(parts.flatMap(partLines))];
}

function oneLine(text: string): string {
  return text.replaceAll(/\s*\n\s*/g, ' ');
}
