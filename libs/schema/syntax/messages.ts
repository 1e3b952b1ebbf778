import type { IParserErrorMessageProvider, IToken } from 'chevrotain';
import { EOF, tokenLabel } from './chevrotain.ts';
import { OpenComment, OpenQuote } from './tokens.ts';

const SHOWN_LENGTH = 40;

const ADVICE = new Map([
  ['=', 'Compare with "==".'],
  ['&', 'Join conditions with "&&".'],
  ['and', 'Join conditions with "&&".'],
  ['AND', 'Join conditions with "&&".'],
  ['|', 'Join conditions with "||".'],
  ['or', 'Join conditions with "||".'],
  ['OR', 'Join conditions with "||".'],
  ['“', 'Write text between straight quotes.'],
  ['‘', 'Write text between straight quotes.'],
  ['#', 'A comment starts with "//".'],
]);

export function expectation(expected: string, found: IToken | undefined): string {
  if (!found || found.tokenType === EOF) return `Expected ${expected}, but the text ends.`;
  if (found.tokenType === OpenQuote) return 'This text has no closing quote on its line.';
  if (found.tokenType === OpenComment) return 'This comment is never closed with "*/".';
  const shown = found.image.length > SHOWN_LENGTH ? `${found.image.slice(0, SHOWN_LENGTH)}...` : found.image;
  return `Expected ${expected}, but found ${JSON.stringify(shown)}. ${ADVICE.get(found.image) ?? ''}`.trimEnd();
}

export const SYNTAX_MESSAGES: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual }) => expectation(tokenLabel(expected), actual),
  buildNotAllInputParsedMessage: ({ firstRedundant }) => expectation('an operator or the end', firstRedundant),
  buildNoViableAltMessage: ({ actual, customUserDescription = 'something else' }) =>
    expectation(customUserDescription, actual[0]),
  buildEarlyExitMessage: ({ actual, customUserDescription = 'something else' }) =>
    expectation(customUserDescription, actual[0]),
};
