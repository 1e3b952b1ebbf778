// A spreadsheet runs a cell of CSV that starts with one of these signs, and takes one with an apostrophe before it for
// text. Text that has apostrophes there already gets one more, so that taking one off always gives the text back.

const RUNS = /^'*(?:[\t\r\n]|\s*[=+\-@\uFF1D\uFF0B\uFF0D\uFF20])/;

export function looksLikeFormula(text: string): boolean {
  return RUNS.test(text);
}

export function defused(text: string): string {
  return RUNS.test(text) ? `'${text}` : text;
}

export function undefused(text: string): string {
  return text.startsWith("'") && RUNS.test(text) ? text.slice(1) : text;
}
